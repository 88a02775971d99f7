"""The engine that conversion and segmentation share: compiled, with no numpy and no Chinese."""
