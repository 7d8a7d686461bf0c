"""Which inputs the strength depends on: sensitivity, SHAP values and the regression's statistics."""
