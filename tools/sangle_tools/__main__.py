"""`python -m sangle_tools` is the `sangle` command, for when its script is not on the PATH."""

from sangle_tools.cli.main import main

if __name__ == "__main__":
    main()
