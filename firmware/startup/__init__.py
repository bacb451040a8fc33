"""What happens once, between a reset and the first protected step."""
