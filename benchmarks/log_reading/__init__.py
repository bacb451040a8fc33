"""How often logs in many loggers' styles are misread, and how often questioned for nothing."""
