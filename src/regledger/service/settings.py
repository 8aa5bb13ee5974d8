"""The service's settings. Each is also the variable REGLEDGER_<NAME>."""

from typing import Literal

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
    SecretStr,
)
from pydantic_settings import BaseSettings, SettingsConfigDict

from regledger.events.fields import Slug


class Grant(BaseModel):
    """The rights of a provider's group. Without `networks` it has all."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    role: Literal["reader", "writer", "admin"]
    networks: tuple[Slug, ...] = ()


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
    # The hosts that may receive webhooks, with commas between them: `name` or `name:port`.
    webhook_hosts: str = ""
    webhook_seconds: PositiveFloat = 2
    webhook_first_pause_seconds: PositiveFloat = 5
    # The address under which browsers reach the service, if a proxy hides it.
    public_url: str = ""
    oidc_issuer: str = ""
    oidc_client_id: str = ""
    oidc_client_secret: SecretStr = SecretStr("")
    # The audience of bearer tokens. By default it is the client's id.
    oidc_audience: str = ""
    oidc_scope: str = "openid profile email"  # for programs
    oidc_groups_claim: str = "groups"
    oidc_groups: dict[str, Grant] = {}

    def __hash__(self) -> int:
        """Lets a worker keep its application by these settings, although one of them is a dict."""
        return hash(self.model_dump_json())

    @property
    def allowed_webhook_hosts(self) -> list[str]:
        return self.webhook_hosts.replace(",", " ").split()
