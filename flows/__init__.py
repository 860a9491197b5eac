"""The ways into PACE: the command, the Prefect flows and the service."""
