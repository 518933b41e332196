"""`python -m centrum`, for when the `centrum` script is not on the PATH."""

from centrum.cli import main

if __name__ == "__main__":
    main()
