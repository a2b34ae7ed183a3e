"""Settings, from the environment or `.env`."""

from pathlib import Path

from platformdirs import user_data_path
from pydantic import Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from adventure.engines.toolkit.errors import SetupError


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_file=".env", env_file_encoding="utf-8-sig", extra="ignore", env_ignore_empty=True
    )

    slack_bot_token: str = Field(default="", repr=False)
    slack_app_token: str = Field(default="", repr=False)
    slack_signing_secret: str = Field(default="", repr=False)
    slack_api_url: str = "https://slack.com/api/"
    github_token: str = Field(default="", repr=False)
    github_api_url: str = "https://api.github.com"
    database_url: str = Field(default="", repr=False)
    host: str = "127.0.0.1"
    port: int = Field(default=3000, ge=0, le=65535)
    adventure_workers: int = Field(default=2, ge=1)
    adventure_admins: str = ""

    @property
    def admins(self) -> list[str]:
        return self.adventure_admins.replace(",", " ").split()

    def database(self) -> str:
        return self.database_url or f"sqlite:///{data_folder() / 'adventure.db'}"


def data_folder() -> Path:
    try:
        return user_data_path("adventure", appauthor=False, ensure_exists=True)
    except OSError as error:
        raise SetupError(f"cannot make the folder {error.filename}: {error.strerror}. Set DATABASE_URL.") from None


def load_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        problems = (
            f"{str(one['loc'][0]).upper()} is {one['input']!r}: {one['msg'].lower()}." for one in error.errors()
        )
        raise SetupError(" ".join(problems)) from None
