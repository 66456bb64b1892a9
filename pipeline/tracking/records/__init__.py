"""What to log: each MLflow run as plain data, made from the stored study."""
