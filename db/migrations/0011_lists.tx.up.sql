-- Indexes from which the large lists are paged and counted without reading their tables.
-- Each holds org_id and type_id, by which every list is narrowed to what its reader may see.

DROP INDEX offers_by_org, offers_by_type, offers_by_email, offers_by_collection, offers_by_subject;
CREATE INDEX offers_by_org ON offers (org_id, created_at, id) INCLUDE (type_id, status, expires_at);
CREATE INDEX offers_by_update ON offers (org_id, updated_at, id) INCLUDE (type_id);
CREATE INDEX offers_by_claim ON offers (org_id, claimed_at) INCLUDE (type_id, created_at, id) WHERE claimed_at IS NOT NULL;
CREATE INDEX offers_by_revocation ON offers (org_id, revoked_at) INCLUDE (type_id, created_at, id) WHERE revoked_at IS NOT NULL;
CREATE INDEX offers_by_expiry ON offers (org_id, expires_at) INCLUDE (type_id, created_at, id) WHERE expires_at IS NOT NULL;
-- Its keys repeat, so it is small.
CREATE INDEX offers_to_count ON offers (org_id, type_id, created_by, updated_by, profile_id, issuer_did);
CREATE INDEX offers_by_type ON offers (type_id, created_at, id) INCLUDE (org_id);
CREATE INDEX offers_by_status ON offers (org_id, status, created_at, id) INCLUDE (type_id, expires_at);
CREATE INDEX offers_by_email ON offers (lower(email), org_id) INCLUDE (email, type_id, created_at, id) WHERE email IS NOT NULL;
CREATE INDEX offers_by_collection ON offers (collection_id, created_at, id) INCLUDE (org_id, type_id) WHERE collection_id IS NOT NULL;
CREATE INDEX offers_by_subject ON offers (subject_did text_pattern_ops) INCLUDE (org_id, type_id, created_at, id) WHERE subject_did IS NOT NULL;
-- From when an offer reads as expired.
CREATE INDEX offers_by_lapse ON offers
    (org_id, (CASE WHEN status = 'expired' THEN '-infinity' WHEN status IN ('ready_to_claim', 'claimed') THEN expires_at END))
    INCLUDE (type_id, created_at, id, status, expires_at)
    WHERE (CASE WHEN status = 'expired' THEN '-infinity' WHEN status IN ('ready_to_claim', 'claimed') THEN expires_at END) IS NOT NULL;

-- The page of a large organisation stops counting at the end of what it shows.
ALTER TABLE offer_searches ADD found_at_least boolean NOT NULL DEFAULT false;

DROP INDEX invitations_by_org, invitations_by_rare_status, invitations_by_rare_delivery;
CREATE INDEX invitations_by_org ON invitations (org_id, created_at, id) INCLUDE (type_id, status, expires_at);
CREATE INDEX invitations_by_status ON invitations (org_id, status, created_at, id) INCLUDE (type_id, expires_at);
CREATE INDEX invitations_by_rare_delivery ON invitations (org_id, delivery_state, created_at, id) WHERE delivery_state <> 'SENT';

-- The planner takes no statistics from a partial index.
CREATE STATISTICS offers_email ON (lower(email)) FROM offers;
CREATE STATISTICS people_lower_email ON (lower(email)) FROM people;
