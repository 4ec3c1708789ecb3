-- An organisation's OpenID Connect provider. Its endpoints are discovered when it is saved.
CREATE TABLE identity_providers (
    org_id        uuid PRIMARY KEY REFERENCES organisations,
    name          text NOT NULL,
    issuer        text NOT NULL,
    client_id     text NOT NULL,
    sealed_secret bytea,
    endpoints     jsonb NOT NULL,
    -- Set when the provider's JWTs are accepted as bearer tokens. With the issuer, it names the organisation.
    audience      text,
    may_join      boolean NOT NULL,
    updated_by    uuid REFERENCES people,
    updated_at    timestamptz NOT NULL,
    CONSTRAINT identity_providers_audience UNIQUE (issuer, audience)
);

CREATE TABLE identities (
    org_id     uuid NOT NULL REFERENCES organisations,
    issuer     text NOT NULL,
    subject    text NOT NULL,
    person_id  uuid NOT NULL REFERENCES people,
    created_at timestamptz NOT NULL,
    PRIMARY KEY (org_id, issuer, subject),
    -- So that an address which the provider gives to someone new does not open its last owner's account.
    UNIQUE (person_id, issuer)
);

-- The other sites that may serve an organisation's invite page.
CREATE TABLE redemption_origins (
    org_id uuid NOT NULL REFERENCES organisations,
    origin text NOT NULL,
    PRIMARY KEY (org_id, origin)
);
