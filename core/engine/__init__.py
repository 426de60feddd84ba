"""Running a scenario: steps computed once, counterfactuals, progress and cancellation."""
