"""Hill climbing over DAGs and orders. It is handed a local score, and knows nothing of its fits."""
