-- What staff must sign in with. '' leaves it to them.
ALTER TABLE organisations ADD COLUMN staff_rule text NOT NULL DEFAULT '' CHECK (staff_rule IN ('', 'second_factor', 'sso'));

-- Set while they have a passkey or an authenticator.
ALTER TABLE people ADD COLUMN second_factor boolean NOT NULL DEFAULT false;

ALTER TABLE sessions
    ADD COLUMN method        text NOT NULL DEFAULT '',
    ADD COLUMN second_factor boolean NOT NULL DEFAULT false,
    -- It opens nothing until a second factor is given. Nor does a reset take effect until then.
    ADD COLUMN pending       boolean NOT NULL DEFAULT false,
    ADD COLUMN new_password  text;

ALTER TABLE account_links
    -- In place of next, which may hold an invitation's token.
    ADD COLUMN sealed_next bytea,
    DROP CONSTRAINT account_links_purpose_check,
    ADD CONSTRAINT account_links_purpose_check CHECK (purpose IN ('sign_in', 'reset', 'join', 'change_email', 'command_line'));

CREATE TABLE authenticators (
    person_id     uuid PRIMARY KEY REFERENCES people,
    sealed_secret bytea NOT NULL,
    -- The 30-second step of the last code that was taken. No code of that step or an earlier one works.
    last_step     bigint NOT NULL,
    created_at    timestamptz NOT NULL
);

CREATE TABLE passkeys (
    id            uuid PRIMARY KEY,
    person_id     uuid NOT NULL REFERENCES people,
    credential_id bytea NOT NULL CONSTRAINT passkeys_credential UNIQUE,
    name          text NOT NULL,
    credential    jsonb NOT NULL,
    created_at    timestamptz NOT NULL,
    last_used_at  timestamptz
);
CREATE INDEX passkeys_by_person ON passkeys (person_id);

-- A row is deleted when its code is used.
CREATE TABLE recovery_codes (
    person_id uuid NOT NULL REFERENCES people,
    code_mac  bytea NOT NULL,
    PRIMARY KEY (person_id, code_mac)
);

-- For staff, what the access API last said of their doors. NULL follows their account.
ALTER TABLE access_people ADD COLUMN enabled boolean;

ALTER TABLE identity_providers
    ADD COLUMN trust_addresses boolean NOT NULL DEFAULT false,
    ADD COLUMN domains         text[] NOT NULL DEFAULT '{}',
    -- The claim that names the person in an access token. '' is sub.
    ADD COLUMN subject_claim   text NOT NULL DEFAULT '';

ALTER TABLE identities
    -- The other ids in their last ID token, by claim.
    ADD COLUMN other_ids    jsonb NOT NULL DEFAULT '{}',
    -- The provider's tokens that were issued until then no longer work here.
    ADD COLUMN tokens_ended timestamptz;
CREATE INDEX identities_by_other_id ON identities USING gin (other_ids jsonb_path_ops);

-- Searches for a pasted link kept its token.
UPDATE offer_searches
SET query = regexp_replace(query::text, '(?<=[^A-Za-z0-9_%-]|%[0-9A-Fa-f]{2})(?=[a-z0-9_-]{0,31}[A-Z])(?=[A-Z0-9_-]{0,31}[a-z])[A-Za-z0-9_-]{32}(?![A-Za-z0-9_-])', '[secret]', 'g')::jsonb
WHERE query::text ~ '[A-Za-z0-9_-]{32}' AND query::text !~ '\\[nrtbfu]';
