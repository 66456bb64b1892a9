"""Writing records to an experiment, through MLflow's client or straight into its database."""
