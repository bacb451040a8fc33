"""Config and profile files on the host: reading them, advising on them, documenting them."""
