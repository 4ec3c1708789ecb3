-- A type lasts some days or some months, or for ever.
ALTER TABLE credential_types
    ADD COLUMN valid_for_months integer CHECK (valid_for_months > 0),
    ADD CHECK (valid_for_days IS NULL OR valid_for_months IS NULL);

-- last_day is what the credential says, and expires_at the moment at which that day ended where it was granted.
ALTER TABLE grants
    ADD COLUMN holder_name       text NOT NULL DEFAULT '',
    ADD COLUMN obtained_on       date,
    ADD COLUMN last_day          date,
    ADD COLUMN awarded_by        text NOT NULL DEFAULT '',
    ADD COLUMN number            text NOT NULL DEFAULT '',
    ADD COLUMN profile_id        uuid,
    ADD COLUMN restores_id       uuid REFERENCES grants,
    ADD COLUMN suspended_at      timestamptz,
    ADD COLUMN suspended_by      uuid REFERENCES people,
    -- status may still say 'suspended' after this, until a job catches up: readers check both.
    ADD COLUMN suspended_until   timestamptz,
    ADD COLUMN suspension_reason text NOT NULL DEFAULT '',
    DROP CONSTRAINT grants_status_check,
    ADD CONSTRAINT grants_status_check CHECK (status IN ('active', 'suspended', 'revoked', 'expired', 'superseded')),
    ADD CONSTRAINT grants_suspension_check CHECK ((status = 'suspended') = (suspended_at IS NOT NULL));

-- The name is that of the grant's first offer, since a later one took whatever name its holder had by then.
-- The profile is that of its latest, as its pages have shown.
UPDATE grants g SET
    holder_name = coalesce(
        (SELECT nullif(recipient_name, '') FROM offers WHERE grant_id = g.id ORDER BY created_at, id LIMIT 1),
        (SELECT name FROM people WHERE id = g.person_id)),
    profile_id = coalesce(
        (SELECT profile_id FROM offers WHERE grant_id = g.id ORDER BY created_at DESC LIMIT 1),
        (SELECT id FROM profiles WHERE org_id = g.org_id AND is_default)),
    obtained_on = (g.granted_at AT TIME ZONE o.zone)::date,
    last_day = (g.expires_at AT TIME ZONE o.zone)::date
FROM (
    -- A zone that Go knows and this Postgres does not must not stop the upgrade.
    SELECT o.id, coalesce(z.name, 'UTC') AS zone FROM organisations o LEFT JOIN pg_timezone_names z ON z.name = o.time_zone
) o WHERE o.id = g.org_id;

ALTER TABLE grants
    ALTER COLUMN obtained_on SET NOT NULL,
    ALTER COLUMN profile_id SET NOT NULL,
    ADD FOREIGN KEY (profile_id) REFERENCES profiles;

-- A suspended grant keeps its place.
DROP INDEX grants_one_active;
CREATE UNIQUE INDEX grants_one_current ON grants (person_id, type_id) WHERE status IN ('active', 'suspended');
CREATE UNIQUE INDEX grants_restored_once ON grants (restores_id) WHERE restores_id IS NOT NULL;
CREATE INDEX grants_by_suspension_end ON grants (suspended_until) WHERE status = 'suspended';

-- Revoked is final, and wins over suspended.
ALTER TABLE status_entries ADD COLUMN suspended boolean NOT NULL DEFAULT false;
CREATE INDEX status_entries_suspended ON status_entries (list_id, index) WHERE suspended;

-- Set when the grant is suspended or corrected, so that a receipt that has yet to be signed is born revoked.
ALTER TABLE decisions ADD COLUMN outdated boolean NOT NULL DEFAULT false;

ALTER TABLE offers
    ADD COLUMN obtained_on    date,
    ADD COLUMN last_day       date,
    ADD COLUMN awarded_by     text NOT NULL DEFAULT '',
    ADD COLUMN number         text NOT NULL DEFAULT '',
    -- For one that names nobody: what the owner of its address was called when staff made it.
    ADD COLUMN known_name     text NOT NULL DEFAULT '',
    -- It came from a poster or a list, so no member of staff was shown a revocation of its recipient's.
    ADD COLUMN blanket        boolean NOT NULL DEFAULT false,
    -- It was made together with an offer to someone else at the same address.
    ADD COLUMN shares_address boolean NOT NULL DEFAULT false;

UPDATE offers o SET known_name = p.name FROM people p
WHERE o.status = 'ready_to_claim' AND o.recipient_name = '' AND p.org_id = o.org_id AND lower(p.email) = lower(o.email);

-- Offers that still wait from earlier batches, whose rows had one address and different names.
UPDATE offers SET shares_address = true WHERE status = 'ready_to_claim' AND grant_id IS NULL AND id IN (
    SELECT unnest(array_agg(o.id)) FROM invitations i JOIN offers o ON o.id = i.offer_id
    WHERE i.batch_id IS NOT NULL AND o.email IS NOT NULL
    GROUP BY i.batch_id, lower(o.email) HAVING count(DISTINCT lower(o.recipient_name)) > 1);

-- A revocation follows a person to every address that they have had.
CREATE TABLE former_addresses (
    person_id uuid NOT NULL REFERENCES people,
    org_id    uuid NOT NULL,
    email     text NOT NULL CHECK (email = lower(email)),
    left_at   timestamptz NOT NULL,
    PRIMARY KEY (person_id, email)
);
CREATE INDEX former_addresses_by_email ON former_addresses (email, org_id);

INSERT INTO former_addresses
SELECT DISTINCT p.id, p.org_id, lower(o.email), p.updated_at FROM offers o JOIN people p ON p.id = o.person_id
WHERE o.email IS NOT NULL AND lower(o.email) IS DISTINCT FROM lower(p.email);

-- The facts are only what the requester proposes.
ALTER TABLE requests
    ADD COLUMN obtained_on          date,
    ADD COLUMN last_day             date,
    ADD COLUMN awarded_by           text NOT NULL DEFAULT '',
    ADD COLUMN number               text NOT NULL DEFAULT '',
    -- Both are set if it asks to correct a grant, and not for a new one.
    ADD COLUMN corrects_id          uuid REFERENCES grants,
    ADD COLUMN holder_name          text NOT NULL DEFAULT '',
    -- The facts and claims that it asks to have changed. The others follow the grant.
    ADD COLUMN changes              text[],
    ADD COLUMN revision             integer NOT NULL DEFAULT 0,
    ADD COLUMN waiting_on_requester boolean NOT NULL DEFAULT false,
    ADD COLUMN withdrawn            boolean NOT NULL DEFAULT false;

CREATE TABLE request_messages (
    id         uuid PRIMARY KEY,
    request_id uuid NOT NULL REFERENCES requests,
    author_id  uuid REFERENCES people,
    text       text NOT NULL,
    sent_at    timestamptz NOT NULL
);
CREATE INDEX request_messages_by_request ON request_messages (request_id);
