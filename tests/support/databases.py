"""A new, empty database for a test: SQLite, or PostgreSQL when `TEST_POSTGRES_URL` names a server."""

import os
import subprocess
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from sqlalchemy import create_engine, make_url, text

SERVER = os.environ.get("TEST_POSTGRES_URL")


def new_database(folder):
    if not SERVER:
        return f"sqlite:///{folder / f'{uuid.uuid4().hex}.db'}"
    name = f"test_{uuid.uuid4().hex}"
    query(SERVER, f"CREATE DATABASE {name}")
    return make_url(SERVER).set(database=name).render_as_string(hide_password=False)


def query(url, sql):
    engine = create_engine(url.replace("postgres://", "postgresql+psycopg://"), isolation_level="AUTOCOMMIT")
    try:
        with engine.connect() as connection:
            result = connection.execute(text(sql))
            return [tuple(row) for row in result] if result.returns_rows else None
    finally:
        engine.dispose()


@contextmanager
def paused_server():
    """Stop every process of the scratch server, which is found by the file in its own data folder."""
    server = psutil.Process(int(Path(os.environ["TEST_POSTGRES_DATA"], "postmaster.pid").read_text().split()[0]))
    server.suspend()
    backends = server.children()
    try:
        for backend in backends:
            with suppress(psutil.NoSuchProcess):
                backend.suspend()
        yield
    finally:
        for process in (*backends, server):
            with suppress(psutil.NoSuchProcess):
                process.resume()


def restart_server():
    started = query(SERVER, "SELECT pg_postmaster_start_time()")
    subprocess.run(os.environ["TEST_POSTGRES_RESTART"], shell=True, check=True, capture_output=True)
    assert query(SERVER, "SELECT pg_postmaster_start_time()") != started
