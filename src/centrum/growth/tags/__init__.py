"""Growth from animals that were tagged and caught again."""
