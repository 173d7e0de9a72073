"""Sweeps, parameter estimates, stability and image segmentation."""
