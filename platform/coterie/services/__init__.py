"""The use cases. A function here takes a ``Store`` first; ``Database`` offers it as a method, the CLI as a command."""
