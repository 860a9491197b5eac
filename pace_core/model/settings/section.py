from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """One table of pace.toml. An unknown key is an error, since it is most likely a misspelling."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, hide_input_in_errors=True)
