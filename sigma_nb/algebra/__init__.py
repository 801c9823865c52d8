"""Values and their exact reduction. Each folder imports only those before it: model, engine, operations, listing."""
