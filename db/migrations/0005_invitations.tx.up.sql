-- A live status may still stand after expires_at, until a job catches up: readers check both.
CREATE TABLE invitations (
    id                uuid PRIMARY KEY,
    org_id            uuid NOT NULL,
    token_hash        bytea NOT NULL UNIQUE,
    action            text NOT NULL CHECK (action IN
                          ('credential.issuance', 'credential.verification', 'idv.verification', 'tenant.onboarding')),
    scope             text NOT NULL,
    target_id         text NOT NULL,
    -- The type decides which issuers may see the invitation.
    type_id           uuid REFERENCES credential_types,
    offer_id          uuid REFERENCES offers ON DELETE SET NULL,
    batch_id          uuid,
    status            text NOT NULL CHECK (status IN
                          ('PENDING', 'DELIVERED', 'OPENED', 'IN_PROGRESS', 'CLAIMED', 'EXHAUSTED', 'REVOKED', 'EXPIRED', 'FAILED')),
    delivery_state    text NOT NULL CHECK (delivery_state IN
                          ('PENDING', 'QUEUED', 'SENT', 'DELIVERED', 'BOUNCED', 'FAILED', 'NOT_REQUESTED')),
    delivery_attempts integer NOT NULL,
    failure_reason    text,
    email             text,
    recipient_name    text NOT NULL,
    created_by        uuid REFERENCES people,
    created_at        timestamptz NOT NULL,
    expires_at        timestamptz NOT NULL,
    opened_at         timestamptz,
    claimed_at        timestamptz,
    last_action_at    timestamptz
);
CREATE INDEX invitations_by_org ON invitations (org_id, created_at, id);
CREATE INDEX invitations_by_offer ON invitations (offer_id) WHERE offer_id IS NOT NULL;
CREATE INDEX invitations_by_batch ON invitations (batch_id, created_at, id) WHERE batch_id IS NOT NULL;
