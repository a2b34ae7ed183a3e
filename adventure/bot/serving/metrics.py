"""What `/metrics` shows."""

from prometheus_client import Counter, Gauge, Histogram

QUEUED = Gauge("adventure_queue_depth", "Rows waiting in each queue.", ["queue"])
HANDLING = Histogram("adventure_handling_seconds", "How long a worker took over a message.")
ERRORS = Counter("adventure_errors", "Failures, by the part that failed.", ["part"])
