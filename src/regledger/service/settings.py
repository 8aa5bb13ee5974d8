"""The service's settings. Each is also the variable REGLEDGER_<NAME>."""

from pydantic import Field, NonNegativeInt, PositiveFloat, PositiveInt
from pydantic_settings import BaseSettings, SettingsConfigDict


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="REGLEDGER_", env_ignore_empty=True, frozen=True)

    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    trusted_proxies: str = "127.0.0.1"
    sweep_seconds: PositiveFloat = 60
    max_body_bytes: PositiveInt = 8 * 2**20
    max_upload_bytes: PositiveInt = 64 * 2**20
    max_batch: PositiveInt = 10_000
    max_page: PositiveInt = 1000
    max_failed_sign_ins: PositiveInt = 30
    question_workers: PositiveInt = 4
    recording_workers: PositiveInt = 2
    heavy_workers: PositiveInt = 1
    max_waiting: NonNegativeInt = 200
    max_waiting_heavy: NonNegativeInt = 8
