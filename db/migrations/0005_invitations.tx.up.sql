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
    source_item_id    text,
    origin_kind       text,
    origin_id         text,
    context           jsonb,
    -- What the action needs beyond its target: the claims to issue, or those to ask for.
    details           jsonb,
    identity_check    text CHECK (identity_check IN ('email_code', 'oidc')),
    check_failures    integer NOT NULL,
    -- Made by a signed-in holder for themselves, who needs no identity check.
    for_holder        boolean NOT NULL,
    -- Set only for a multi-use invitation, each of whose recipients gets one of their own, with parent_id.
    max_redemptions   integer CHECK (max_redemptions > 0),
    usage_count       integer NOT NULL CHECK (usage_count <= coalesce(max_redemptions, 1)),
    parent_id         uuid,
    replaces_id       uuid,
    replaced_by       uuid,
    -- Cancelled, perhaps after it had ended: no new link may be asked for.
    withdrawn         boolean NOT NULL,
    outcome_type      text,
    outcome_id        text,
    status            text NOT NULL CHECK (status IN
                          ('PENDING', 'DELIVERED', 'OPENED', 'IN_PROGRESS', 'CLAIMED', 'EXHAUSTED', 'REVOKED', 'EXPIRED', 'FAILED')),
    delivery_state    text NOT NULL CHECK (delivery_state IN
                          ('PENDING', 'QUEUED', 'SENT', 'DELIVERED', 'BOUNCED', 'FAILED', 'NOT_REQUESTED')),
    delivery_attempts integer NOT NULL,
    channels          jsonb,
    channel_index     integer NOT NULL,
    wording           jsonb,
    -- Present only while a channel has yet to take the link.
    sealed_token      bytea,
    failure_kind      text,
    failure_reason    text,
    email             text,
    recipient_name    text NOT NULL,
    -- Every address of the recipient, where email and recipient_name do not say it all.
    addresses         jsonb,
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
CREATE INDEX invitations_by_target ON invitations USING hash (target_id);
CREATE INDEX invitations_by_email ON invitations (lower(email) text_pattern_ops) WHERE email IS NOT NULL;
-- The planner takes no statistics from a partial index, and without them reads every row for an address that is not there.
CREATE STATISTICS invitations_email ON (lower(email)) FROM invitations;
CREATE INDEX invitations_by_parent ON invitations (parent_id) WHERE parent_id IS NOT NULL;
CREATE INDEX invitations_to_expire ON invitations (expires_at) WHERE status IN ('PENDING', 'DELIVERED', 'OPENED', 'IN_PROGRESS');
CREATE INDEX invitations_to_download ON invitations (org_id) WHERE delivery_state = 'PENDING' AND sealed_token IS NOT NULL;
-- Its keys repeat, so it is small, and exact totals are counted from it alone.
CREATE INDEX invitations_to_count ON invitations (org_id, delivery_state, status, action, scope, type_id);
-- The rare values that staff filter by. The common ones are found quickly enough by date.
CREATE INDEX invitations_by_rare_status ON invitations (org_id, status, created_at) WHERE status IN ('IN_PROGRESS', 'EXHAUSTED', 'REVOKED', 'FAILED');
CREATE INDEX invitations_by_rare_delivery ON invitations (org_id, delivery_state, created_at) WHERE delivery_state IN ('BOUNCED', 'FAILED');
CREATE INDEX invitations_by_rare_action ON invitations (org_id, action, created_at) WHERE action <> 'credential.issuance';

-- An identity check in flight. The row is deleted when it is passed.
CREATE TABLE identity_checks (
    id            uuid PRIMARY KEY,
    invitation_id uuid NOT NULL REFERENCES invitations ON DELETE CASCADE,
    method        text NOT NULL CHECK (method IN ('email_code', 'oidc')),
    email         text NOT NULL,
    name          text NOT NULL,
    base_url      text NOT NULL,
    code_mac      bytea,
    failures      integer NOT NULL,
    expires_at    timestamptz NOT NULL
);
CREATE INDEX identity_checks_by_invitation ON identity_checks (invitation_id);
