"""Models, cross-validation, scores, sensitivity and the predictor."""
