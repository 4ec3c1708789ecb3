CREATE TABLE collections (
    id         uuid PRIMARY KEY,
    org_id     uuid NOT NULL REFERENCES organisations,
    name       text NOT NULL,
    created_by uuid REFERENCES people,
    updated_by uuid REFERENCES people,
    created_at timestamptz NOT NULL,
    updated_at timestamptz NOT NULL
);
CREATE INDEX collections_by_org ON collections (org_id, created_at);

CREATE TABLE offers (
    id                    uuid PRIMARY KEY,
    org_id                uuid NOT NULL,
    type_id               uuid NOT NULL REFERENCES credential_types,
    profile_id            uuid NOT NULL REFERENCES profiles,
    collection_id         uuid REFERENCES collections ON DELETE SET NULL,
    -- Both are set from the start when for_grant, and otherwise on acceptance.
    person_id             uuid REFERENCES people,
    grant_id              uuid REFERENCES grants,
    for_grant             boolean NOT NULL,
    email                 text,
    recipient_name        text NOT NULL,
    claims                jsonb NOT NULL,
    credential_names      text[] NOT NULL,
    credential_types      text[] NOT NULL,
    -- The credential's expiry. An unclaimed offer ends with it.
    expires_at            timestamptz,
    internal_id           text,
    identity_check        text CHECK (identity_check IN ('email_code', 'oidc')),
    tx_code_mac           bytea,
    tx_code_failures      integer NOT NULL,
    status                text NOT NULL CHECK (status IN ('ready_to_claim', 'claimed', 'declined', 'revoked', 'expired')),
    issuer_did            text,
    subject_did           text,
    claimed_at            timestamptz,
    -- When a wallet last collected it; accepting on the page leaves this empty.
    collected_at          timestamptz,
    revoked_at            timestamptz,
    revoked_by            uuid REFERENCES people,
    revocation_reason     text NOT NULL,
    email_sent            boolean NOT NULL,
    revocation_email_sent boolean NOT NULL,
    search                tsvector NOT NULL,
    created_by            uuid REFERENCES people,
    updated_by            uuid REFERENCES people,
    created_at            timestamptz NOT NULL,
    updated_at            timestamptz NOT NULL
);
-- Accepting an offer writes to every index below. So the filters on small columns share
-- this one, from which they are counted without reading the table.
CREATE INDEX offers_by_org ON offers (org_id, created_at, id) INCLUDE
    (type_id, profile_id, status, expires_at, claimed_at, revoked_at, updated_at, created_by, updated_by, issuer_did);
CREATE INDEX offers_by_type ON offers (type_id, created_at);
CREATE INDEX offers_by_email ON offers (lower(email), org_id) WHERE email IS NOT NULL;
CREATE INDEX offers_by_person ON offers (person_id) WHERE person_id IS NOT NULL;
CREATE INDEX offers_by_grant ON offers (grant_id) WHERE grant_id IS NOT NULL;
CREATE INDEX offers_by_collection ON offers (collection_id, created_at) WHERE collection_id IS NOT NULL;
CREATE INDEX offers_by_subject ON offers (subject_did text_pattern_ops) WHERE subject_did IS NOT NULL;
CREATE INDEX offers_by_internal_id ON offers (internal_id) WHERE internal_id IS NOT NULL;
CREATE INDEX offers_search ON offers USING gin (search, credential_names, credential_types);

CREATE TABLE offer_searches (
    id         uuid PRIMARY KEY,
    org_id     uuid NOT NULL REFERENCES organisations,
    query      jsonb NOT NULL,
    path       text NOT NULL,
    found      integer NOT NULL,
    created_by uuid REFERENCES people,
    created_at timestamptz NOT NULL
);
CREATE INDEX offer_searches_by_org ON offer_searches (org_id, created_at, id);
CREATE INDEX offer_searches_by_person ON offer_searches (created_by, created_at, id);

-- One run of the wallet protocol. Its random id is a bearer secret, so only the hash is kept.
CREATE TABLE wallet_attempts (
    token_hash    bytea PRIMARY KEY,
    offer_id      uuid NOT NULL REFERENCES offers ON DELETE CASCADE,
    invitation_id uuid,
    version       text NOT NULL CHECK (version IN ('1.0', 'draft13', 'draft11')),
    step          text NOT NULL,
    created_at    timestamptz NOT NULL,
    updated_at    timestamptz NOT NULL,
    expires_at    timestamptz NOT NULL,
    code_used_at  timestamptz,
    -- Set when it delivered its credential, or when it no longer may.
    ended_at      timestamptz
) WITH (fillfactor = 70);
CREATE INDEX wallet_attempts_by_offer ON wallet_attempts (offer_id);

CREATE TABLE issued_credentials (
    id             uuid PRIMARY KEY,
    offer_id       uuid NOT NULL REFERENCES offers,
    grant_id       uuid NOT NULL REFERENCES grants,
    format         text NOT NULL,
    status_list_id uuid NOT NULL,
    status_index   integer NOT NULL,
    -- Nonces need no row until one is spent, here.
    nonce_hash     bytea NOT NULL CONSTRAINT issued_credentials_nonce UNIQUE,
    attempt_hash   bytea NOT NULL,
    notification   text,
    issued_at      timestamptz NOT NULL,
    FOREIGN KEY (status_list_id, status_index) REFERENCES status_entries
);
CREATE INDEX issued_credentials_by_offer ON issued_credentials (offer_id);
