"""Set-up from a phone: the BOOT button, the access point, and the way to the page."""
