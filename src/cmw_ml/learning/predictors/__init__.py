"""The predictors that users load: a study's model, Eq. 8, and either one calibrated with a few tests."""
