"""What `/metrics` shows."""

from prometheus_client import Counter, Gauge, Histogram

QUEUED = Gauge("adventure_queue_depth", "Rows waiting in each queue.", ["queue"])
ANSWERING = Histogram("adventure_answer_seconds", "From a message's arrival until its answer is ready to be posted.")
ERRORS = Counter("adventure_errors", "Failures, by the part that failed.", ["part"])
LIMITS_HIT = Counter("adventure_limits_hit", "Commands and scripts that went over a limit.")

for _part in ("worker", "thinker", "database", "slack", "bug"):
    ERRORS.labels(_part)
