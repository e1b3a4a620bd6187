"""The Flask browser and the HTTP protocols."""
