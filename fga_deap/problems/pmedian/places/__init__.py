"""Where the customers and the sites are, and how far apart."""
