CREATE TABLE credential_types (
    id             uuid PRIMARY KEY,
    org_id         uuid NOT NULL REFERENCES organisations,
    value          text NOT NULL,
    label          text NOT NULL,
    description    text NOT NULL,
    image_id       uuid REFERENCES files,
    format         text NOT NULL CHECK (format IN ('dc+sd-jwt', 'jwt_vc_json', 'ldp_vc')),
    valid_for_days integer CHECK (valid_for_days > 0),
    claims         jsonb NOT NULL,
    evidence       text NOT NULL CHECK (evidence IN ('none', 'optional', 'required')),
    evidence_hint  text NOT NULL,
    created_at     timestamptz NOT NULL,
    updated_at     timestamptz NOT NULL,
    CONSTRAINT credential_types_value UNIQUE (org_id, value)
);

CREATE TABLE issuer_scopes (
    person_id uuid NOT NULL REFERENCES people,
    type_id   uuid NOT NULL REFERENCES credential_types,
    PRIMARY KEY (person_id, type_id)
);
CREATE INDEX issuer_scopes_by_type ON issuer_scopes (type_id);

-- status may still say 'active' after expires_at, until a job catches up: readers check both.
CREATE TABLE grants (
    id                uuid PRIMARY KEY,
    org_id            uuid NOT NULL,
    person_id         uuid NOT NULL REFERENCES people,
    type_id           uuid NOT NULL REFERENCES credential_types,
    status            text NOT NULL CHECK (status IN ('active', 'revoked', 'expired', 'superseded')),
    source            text NOT NULL CHECK (source IN ('request', 'direct', 'offer')),
    claims            jsonb NOT NULL,
    renews_id         uuid REFERENCES grants,
    granted_by        uuid REFERENCES people,
    granted_at        timestamptz NOT NULL,
    expires_at        timestamptz,
    -- The last expiry reminder that was sent, in days ahead.
    reminded_days     integer,
    revoked_at        timestamptz,
    revoked_by        uuid REFERENCES people,
    revocation_reason text NOT NULL,
    CHECK ((status = 'revoked') = (revoked_at IS NOT NULL))
);
CREATE UNIQUE INDEX grants_one_active ON grants (person_id, type_id) WHERE status = 'active';
CREATE INDEX grants_by_person ON grants (person_id);
CREATE INDEX grants_by_org ON grants (org_id, granted_at, id);
CREATE INDEX grants_by_type ON grants (type_id, granted_at);
CREATE INDEX grants_by_expiry ON grants (expires_at) WHERE status = 'active' AND expires_at IS NOT NULL;

CREATE TABLE requests (
    id           uuid PRIMARY KEY,
    org_id       uuid NOT NULL,
    person_id    uuid NOT NULL REFERENCES people,
    type_id      uuid NOT NULL REFERENCES credential_types,
    status       text NOT NULL CHECK (status IN ('pending', 'approved', 'denied')),
    note         text NOT NULL,
    claims       jsonb NOT NULL,
    renewal      boolean NOT NULL,
    requested_at timestamptz NOT NULL,
    resolved_at  timestamptz,
    resolved_by  uuid REFERENCES people,
    comment      text NOT NULL,
    grant_id     uuid REFERENCES grants,
    CHECK ((status = 'pending') = (resolved_at IS NULL))
);
CREATE UNIQUE INDEX requests_one_pending ON requests (person_id, type_id) WHERE status = 'pending';
CREATE INDEX requests_queue ON requests (org_id, status, requested_at, id) INCLUDE (type_id, person_id);
CREATE INDEX requests_pending_first ON requests (org_id, (status <> 'pending'), requested_at, id);
CREATE INDEX requests_by_person ON requests (person_id);
CREATE INDEX requests_by_type ON requests (type_id, status, requested_at);

CREATE TABLE request_evidence (
    request_id uuid NOT NULL REFERENCES requests,
    file_id    uuid NOT NULL REFERENCES files ON DELETE CASCADE,
    PRIMARY KEY (request_id, file_id),
    UNIQUE (file_id)
);

-- reserved counts the slots handed to processes; seed turns a slot into its index.
-- version rises with each revocation, which is how every process knows that its copy is stale.
CREATE TABLE status_lists (
    id         uuid PRIMARY KEY,
    org_id     uuid NOT NULL REFERENCES organisations,
    format     text NOT NULL,
    seed       bytea NOT NULL,
    reserved   integer NOT NULL,
    version    bigint NOT NULL,
    created_at timestamptz NOT NULL
);
CREATE INDEX status_lists_by_org ON status_lists (org_id, format);

-- One row for each signed copy. An entry without a grant was revoked from the start.
CREATE TABLE status_entries (
    list_id  uuid NOT NULL,
    index    integer NOT NULL,
    grant_id uuid,
    revoked  boolean NOT NULL,
    PRIMARY KEY (list_id, index),
    CHECK (grant_id IS NOT NULL OR revoked)
);
CREATE INDEX status_entries_by_grant ON status_entries (grant_id);
CREATE INDEX status_entries_revoked ON status_entries (list_id, index) WHERE revoked;
