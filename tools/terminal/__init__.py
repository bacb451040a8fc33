"""What every subcommand needs: its arguments, streams, signals, progress and output files."""
