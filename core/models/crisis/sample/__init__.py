"""Where firms are: their distribution, a simulated panel, and paths through a crisis."""
