"""All that relies on more than MLflow's public interface: its tables, client, server and pages."""
