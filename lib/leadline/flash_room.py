"""How the 2 MB file system of a 4 MB module is shared out."""

# The rest is for the firmware, an update beside it, a full backlog, the events and the state.
LARGEST_FLASH_LOG_KB = 256
# The state and the events must always find room. With less, the log gives up its oldest rows.
SPARE_BESIDE_LOG_KB = 64
# So an update leaves more: for the copies of the state and of the small files that it replaces.
SPARE_BESIDE_UPDATE_KB = SPARE_BESIDE_LOG_KB + 40
