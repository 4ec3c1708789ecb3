ALTER TABLE credential_types
    ADD COLUMN criteria     text NOT NULL DEFAULT '',
    ADD COLUMN design       jsonb NOT NULL DEFAULT '{}',
    ADD COLUMN signature_id uuid REFERENCES files;

-- The transaction code that a wallet has used, which still guards the certificate.
ALTER TABLE offers ADD COLUMN used_tx_code_mac bytea;

-- A link that still gives the certificate, now that a wallet has the credential.
ALTER TABLE invitations ADD COLUMN lasting boolean NOT NULL DEFAULT false;

-- The page behind a certificate's QR code. A certificate that prints other claims has another.
CREATE TABLE certificates (
    token_hash bytea PRIMARY KEY,
    salt       bytea NOT NULL,
    org_id     uuid NOT NULL REFERENCES organisations,
    person_id  uuid NOT NULL REFERENCES people,
    grant_id   uuid NOT NULL REFERENCES grants,
    claims     text[] NOT NULL,
    created_at timestamptz NOT NULL
);
CREATE INDEX certificates_by_grant ON certificates (grant_id);
CREATE INDEX certificates_by_person ON certificates (person_id);

-- A grant's newest Open Badge.
CREATE TABLE badges (
    grant_id       uuid PRIMARY KEY REFERENCES grants,
    id             uuid NOT NULL,
    status_list_id uuid NOT NULL REFERENCES status_lists,
    status_index   integer NOT NULL,
    issued_at      timestamptz NOT NULL
);

-- A card's link and short code are derived from its salt and the master key.
CREATE TABLE cards (
    person_id  uuid PRIMARY KEY REFERENCES people,
    org_id     uuid NOT NULL REFERENCES organisations,
    id         uuid NOT NULL,
    salt       bytea NOT NULL,
    token_hash bytea NOT NULL UNIQUE,
    code_mac   bytea NOT NULL UNIQUE,
    created_at timestamptz NOT NULL
);

-- A person has at most one photo that counts, and one that waits.
CREATE TABLE photos (
    person_id  uuid NOT NULL REFERENCES people,
    approved   boolean NOT NULL,
    org_id     uuid NOT NULL REFERENCES organisations,
    file_id    uuid NOT NULL UNIQUE REFERENCES files,
    created_at timestamptz NOT NULL,
    PRIMARY KEY (person_id, approved)
);
CREATE INDEX photos_waiting ON photos (org_id, created_at) WHERE NOT approved;

-- The organisations whose cards anyone may read.
CREATE TABLE open_cards (org_id uuid PRIMARY KEY REFERENCES organisations);

-- The rows that are there have met the stricter rule, so they need not be read again.
ALTER TABLE events
    DROP CONSTRAINT events_actor_kind_check,
    ADD CONSTRAINT events_actor_kind_check CHECK (actor_kind IN ('person', 'system', 'recipient', 'external', 'channel', 'visitor')) NOT VALID;

ALTER TABLE people
    DROP CONSTRAINT people_roles_check,
    ADD CONSTRAINT people_roles_check CHECK (roles <@ '{admin,issuer,auditor,proposer,checker,improver}');
