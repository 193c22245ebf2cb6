"""The ways to choose seeds: one file a method, their shared contract, and the registry."""
