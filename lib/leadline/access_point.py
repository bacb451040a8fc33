"""The node's own access point, which has the node's name."""

ADDRESS = "192.168.4.1"
# Why it is open: BOOT was held, or the page has no network to be on.
SETUP, FALLBACK = "setup", "fallback"
HOLD_S = 3
SETUP_S = 600
# So long without its network, a node with a page opens the access point.
LOST_S = 120
BOOT_GPIO, C3_BOOT_GPIO = 0, 9
# Of a question to its name server: a header, the longest name, and its type and class.
QUERY_BYTES = 272
