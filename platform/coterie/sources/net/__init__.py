"""The one HTTP layer under every remote source: connections, pacing, retries, the address guard and the cache."""
