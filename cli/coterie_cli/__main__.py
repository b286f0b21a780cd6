"""Run the command line as ``python -m coterie_cli``."""

from coterie_cli.main import main

main()
