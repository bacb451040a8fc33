"""What keeps the protection going: the watchdog, safe mode, side tasks' restarts, memory."""
