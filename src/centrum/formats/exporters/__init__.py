"""Files written for other tools."""
