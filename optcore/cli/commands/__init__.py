"""One module for each command; `optcore.cli.parser` says what it holds."""
