"""Building, installing and diagnosing xlmss.xlam. Nothing here talks to a running Excel."""
