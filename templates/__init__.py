"""Page, mail and PDF layouts. A workspace overrides any of them from its own templates folder."""
