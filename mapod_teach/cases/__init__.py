"""Studies that come with the course. All are simulated, so their true POD is known."""
