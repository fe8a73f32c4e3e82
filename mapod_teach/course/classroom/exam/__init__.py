"""A written exam and its key. A build of the site never makes one."""
