"""The stages of the pipeline, one a file. Each adds one thing to a `PipelineState`."""
