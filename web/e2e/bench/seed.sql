-- For each five offers: five invitations, a person, a grant, a request, a card and 25 events, over two years.
-- Secrets and keys are placeholders. It all runs as one transaction, with the indexes built last.
SET LOCAL session_replication_role = replica; -- no foreign key checks
SET LOCAL maintenance_work_mem = '512MB';

CREATE TEMP TABLE rebuild AS
SELECT indexrelid::regclass::text AS name, pg_get_indexdef(indexrelid) AS definition FROM pg_index
WHERE indrelid = ANY ('{people,grants,requests,offers,invitations,events}'::regclass[]) AND NOT indisunique;
DO $$ DECLARE i record; BEGIN FOR i IN SELECT name FROM rebuild LOOP EXECUTE 'DROP INDEX ' || i.name; END LOOP; END $$;

-- The id of row n of a kind, and the moment of row n out of total.
CREATE FUNCTION pg_temp.id(kind int, n bigint) RETURNS uuid LANGUAGE sql IMMUTABLE
    AS $$ SELECT encode(int8send(kind) || int8send(n), 'hex')::uuid $$;
CREATE FUNCTION pg_temp.at(n bigint, total bigint) RETURNS timestamptz LANGUAGE sql STABLE
    AS $$ SELECT now() - (1 - n::float8 / total) * interval '17520 hours' $$;

CREATE TEMP TABLE here AS
SELECT o.id AS org, (SELECT id FROM profiles) AS profile, (SELECT id FROM people WHERE email = 'admin@example.org') AS admin,
    (SELECT id FROM credential_types) || ARRAY(SELECT pg_temp.id(1, n) FROM generate_series(1, 9) n) AS types,
    '{ada,ben,chloe,dev,elif,femi,grace,hugo,ines,jon,kai,lena,mo,nia,omar,pia,quinn,rosa,sam,tara,uma,vik,wen}'::text[] AS names
FROM organisations o;
ANALYZE here;

INSERT INTO credential_types (id, org_id, value, label, description, format, claims, evidence, evidence_hint, created_at, updated_at)
SELECT pg_temp.id(1, n), org_id, 'course_' || n, 'Course ' || n, '', format, claims, evidence, '', created_at, updated_at
FROM credential_types, generate_series(1, 9) n;
INSERT INTO collections (id, org_id, name, created_at, updated_at)
SELECT pg_temp.id(2, n), org, 'Class ' || n, now(), now() FROM here, generate_series(0, 19) n;

INSERT INTO people (id, org_id, name, first_name, last_name, email, did, sealed_key, roles, search, created_at, updated_at)
SELECT pg_temp.id(3, n), org, initcap(name), '', '', email, 'did:key:z' || n, '', '{}', name || ' ' || email, at, at
FROM here, generate_series(1, :offers / 5) n,
    LATERAL (SELECT names[n % 23 + 1] || ' sample' || n % 5003 AS name, 'person' || n || '@example.org' AS email, pg_temp.at(n, :offers / 5) AS at) p;

INSERT INTO grants (id, org_id, person_id, type_id, status, source, claims, granted_at, revocation_reason, obtained_on, profile_id)
SELECT pg_temp.id(4, n), org, pg_temp.id(3, n), types[n % 10 + 1], 'active', 'offer', '{}'::jsonb, pg_temp.at(n, :offers / 5), '',
    pg_temp.at(n, :offers / 5)::date, (SELECT id FROM profiles WHERE is_default)
FROM here, generate_series(1, :offers / 5) n
UNION ALL SELECT pg_temp.id(4, 0), org, admin, types[1], 'active', 'direct', '{}', now(), '', current_date, (SELECT id FROM profiles WHERE is_default) FROM here;

INSERT INTO requests (id, org_id, person_id, type_id, status, note, claims, renewal, requested_at, resolved_at, comment)
SELECT pg_temp.id(5, n), org, pg_temp.id(3, n), types[n / 10 % 10 + 1], status, '', '{}', false, at, CASE WHEN status <> 'pending' THEN at END, ''
FROM here, generate_series(1, :offers / 5) n,
    LATERAL (SELECT CASE n % 10 WHEN 0 THEN 'pending' WHEN 1 THEN 'denied' ELSE 'approved' END AS status, pg_temp.at(n, :offers / 5) AS at) r;

-- Half are claimed, and one in a hundred is revoked.
INSERT INTO offers (id, org_id, type_id, profile_id, collection_id, person_id, grant_id, for_grant, email, recipient_name, claims,
    credential_names, credential_types, expires_at, internal_id, tx_code_failures, status, issuer_did, subject_did, claimed_at, revoked_at,
    revocation_reason, email_sent, revocation_email_sent, search, created_by, updated_by, created_at, updated_at)
SELECT pg_temp.id(6, n), org, types[n / 2 % 10 + 1], profile, CASE WHEN n % 7 = 0 THEN pg_temp.id(2, n / 7 % 20) END,
    CASE WHEN claimed THEN pg_temp.id(3, person) END, CASE WHEN claimed THEN pg_temp.id(4, person) END, false, 'person' || person || '@example.org', '',
    ('{"given_name": "' || name || '", "family_name": "Sample", "course": "Course", "grade": "Pass", "number": "' || n || '"}')::jsonb,
    ARRAY['Course ' || n / 2 % 10], ARRAY['VerifiableCredential', 'Course' || n / 2 % 10 || 'Credential'],
    CASE WHEN claimed THEN at + interval '15000 hours' END, 'ref-' || n, 0,
    CASE WHEN n % 100 = 0 THEN 'revoked' WHEN claimed THEN 'claimed' ELSE 'ready_to_claim' END,
    CASE WHEN claimed THEN 'did:web:laurel.example.org:o:sample' END, CASE WHEN claimed THEN 'did:key:z' || md5(n::text) END,
    CASE WHEN claimed THEN at END, CASE WHEN n % 100 = 0 THEN at END, '', true, false,
    ('course example org pass ref sample ' || name || ' person' || person || ' ' || n)::tsvector, admin, admin, at, at
FROM here, generate_series(1, :offers) n,
    LATERAL (SELECT n % 2 = 0 AS claimed, n % (:offers / 5) + 1 AS person, names[n % 23 + 1] AS name, pg_temp.at(n, :offers) AS at) o;

INSERT INTO invitations (id, org_id, token_hash, action, scope, target_id, type_id, offer_id, check_failures, for_holder, usage_count, withdrawn,
    status, delivery_state, delivery_attempts, channels, channel_index, email, recipient_name, created_by, created_at, expires_at, claimed_at)
SELECT pg_temp.id(7, n), org, int8send(n) || decode(repeat('00', 24), 'hex'), 'credential.issuance', 'credential.offer', pg_temp.id(6, n)::text,
    types[n / 2 % 10 + 1], pg_temp.id(6, n), 0, false, 1 - n % 2, false,
    CASE WHEN n % 100 = 1 THEN 'FAILED' WHEN n % 2 = 0 THEN 'CLAIMED' WHEN at < now() - interval '300 hours' THEN 'EXPIRED' ELSE 'DELIVERED' END,
    CASE WHEN n % 100 = 1 THEN 'BOUNCED' ELSE 'SENT' END, 1, '[{"channel": "email"}]', 0, 'person' || n % (:offers / 5) + 1 || '@example.org', '',
    admin, at, at + interval '336 hours', CASE WHEN n % 2 = 0 THEN at END
FROM here, generate_series(1, :offers) n, LATERAL (SELECT pg_temp.at(n, :offers) AS at) i;

INSERT INTO events (org_id, type, at, actor_kind, actor_id, type_id, offer_id, invitation_id)
SELECT org, ('{offer.created,wallet.offered,wallet.offer_read,wallet.token_issued,wallet.collected}'::text[])[step], created_at,
    CASE step WHEN 1 THEN 'person' ELSE 'recipient' END, CASE step WHEN 1 THEN admin END, type_id, id,
    CASE WHEN step > 1 THEN invitation END
FROM here, (SELECT offer_id AS id, id AS invitation, type_id, created_at, generate_series(1, 5) AS step FROM invitations) i;

-- One workflow for each fifty offers, of which a quarter are open. Each has three steps.
INSERT INTO workflows (id, org_id, title, description, status, proposer_id, created_at, ended_at)
SELECT pg_temp.id(8, n), org, 'Sample job ' || n, '', CASE n % 4 WHEN 0 THEN 'open' ELSE 'cancelled' END, admin, pg_temp.at(n, :offers / 50),
    CASE WHEN n % 4 > 0 THEN now() END
FROM here, generate_series(1, :offers / 50) n;
INSERT INTO workflow_roles (id, workflow_id, position, title) SELECT id, id, 0, 'Helper' FROM workflows;
INSERT INTO workflow_requirements (role_id, type_id) SELECT pg_temp.id(8, n), types[n / 4 % 10 + 1] FROM here, generate_series(1, :offers / 50) n;
INSERT INTO workflow_steps (id, workflow_id, role_id, step_order, title, description, required, status, note)
SELECT gen_random_uuid(), role_id, role_id, step, 'Step ' || step, '', ARRAY[type_id], CASE step WHEN 1 THEN 'available' ELSE 'locked' END, ''
FROM workflow_requirements, generate_series(1, 3) step;

INSERT INTO status_lists (id, org_id, format, seed, reserved, version, created_at) SELECT pg_temp.id(9, 1), org, 'dc+sd-jwt', '', 262144, 1, now() FROM here;
INSERT INTO status_entries (list_id, index, grant_id, revoked)
SELECT pg_temp.id(9, 1), n, pg_temp.id(4, n), hashint4(n) % 50 = 0 FROM generate_series(1, least(:offers / 5, 262143)) n;

INSERT INTO access_credentials (id, org_id, person_id, kind_number, sealed_value, value_mac, link_version, created_at, changed_at)
SELECT pg_temp.id(10, n), org_id, pg_temp.id(3, n), number, '', sha256(int4send(n)), 0, now(), now()
FROM access_kinds, generate_series(1, :offers / 5) n WHERE slug = 'card';

DO $$ DECLARE i record; BEGIN FOR i IN SELECT definition FROM rebuild LOOP EXECUTE i.definition; END LOOP; END $$;
