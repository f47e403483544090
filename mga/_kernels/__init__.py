"""The hot loops, written once and built for each instruction set."""
