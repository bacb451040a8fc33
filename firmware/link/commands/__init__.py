"""Commands on their way from the broker to `leadline.commands`, and their replies."""
