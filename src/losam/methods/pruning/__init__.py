"""A module for each rule that turns an order into a DAG."""
