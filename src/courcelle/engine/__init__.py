"""From a plan and a graph to a result: instances, questions and types."""
