openapi: 3.0.3
info:
  title: Credential offers
  version: "1"
  description: >-
    An offer is a credential that waits for its recipient. Claiming it creates the person if need be, and the grant.
    Admins may call everything. Issuers handle the types in their scopes, and never for themselves. Auditors read, and get no claim code.
    Every list takes page, limit, sortBy and filters, written filter.column=[$and:|$or:][$not:][$operator:]value. The operators are
    $eq (the default), $gt, $gte, $lt, $lte, $null, $in:a,b, $btw:a,b, $ilike (also $like and like), $sw, $contains and $fulltext.
    An unknown column or operator is 400.
security:
  - bearer: []
tags:
  - name: Offers
  - name: Handing over
  - name: Revocation
  - name: History
  - name: Collections and profiles
paths:
  /api/v1/credential-offers:
    get:
      tags: [Offers]
      summary: List offers
      description: The newest first, with the exact total. Each call is kept in the search history.
      parameters:
        - &page { name: page, in: query, description: From 1. An invalid value gives the first page., schema: { type: integer, default: 1 } }
        - &limit { name: limit, in: query, description: A larger value counts as 100., schema: { type: integer, default: 20 } }
        - &sortBy { name: sortBy, in: query, description: "column:ASC or column:DESC. It can be repeated.", schema: &texts { type: array, items: { type: string } } }
        - { name: filter.id, in: query, description: "As in $in:id,id.", schema: *texts }
        - { name: filter.email, in: query, description: Without regard to case., schema: *texts }
        - { name: filter.credentialId, in: query, description: The type's value., schema: *texts }
        - { name: filter.credentialNames, in: query, description: "$contains:a,b wants all of them.", schema: *texts }
        - { name: filter.credentialTypes, in: query, description: "$contains:a,b wants all of them.", schema: *texts }
        - { name: filter.correlationId, in: query, description: The organisation's slug., schema: *texts }
        - { name: filter.search, in: query, description: "Words and word beginnings in the email, names and claims, without regard to case or accents.", schema: *texts }
        - { name: filter.subject, in: query, description: The holder's DID., schema: *texts }
        - { name: filter.issuer, in: query, description: The issuer's DID., schema: *texts }
        - { name: filter.status, in: query, schema: *texts }
        - &createdBy { name: filter.createdBy, in: query, description: A person's UUID., schema: *texts }
        - &updatedBy { name: filter.updatedBy, in: query, description: A person's UUID., schema: *texts }
        - &createdAt { name: filter.createdAt, in: query, description: "An RFC 3339 time or a day, as in $gt:2027-03-31.", schema: *texts }
        - &updatedAt { name: filter.updatedAt, in: query, schema: *texts }
        - { name: filter.issuedAt, in: query, schema: *texts }
        - { name: filter.revokedAt, in: query, schema: *texts }
        - { name: filter.expirationDate, in: query, schema: *texts }
        - { name: filter.credentialOfferCollection.id, in: query, schema: *texts }
        - { name: filter.organisationProfileId, in: query, schema: *texts }
        - { name: filter.internalId, in: query, schema: *texts }
      responses:
        "200":
          description: One page of offers.
          content: { application/json: { schema: { $ref: "#/components/schemas/OfferPage" } } }
        "400": &refused { $ref: "#/components/responses/Refused" }
        "401": *refused
        "403": *refused
        "422": *refused
    post:
      tags: [Offers]
      summary: Create offers
      description: >-
        Stores up to 10,000 offers, all or none, and sends no mail. Claims are checked against the type's definitions;
        a refusal names the item, counted from 0, and the claim.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [correlationId, organisationProfileId, credentialOffers]
              properties:
                correlationId: { type: string, description: The organisation's slug. }
                organisationProfileId: &uuid { type: string, format: uuid }
                credentialOfferCollectionId: *uuid
                credentialOffers: { type: array, minItems: 1, maxItems: 10000, items: { $ref: "#/components/schemas/OfferInput" } }
      responses:
        "200": &offers
          description: The offers, in the order given.
          content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Offer" } } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "409": *refused
        "413": *refused
        "422": *refused
  /api/v1/credential-offers/correlation-ids:
    get:
      tags: [Offers]
      summary: Get the correlation ids you can use
      description: "There is one: the slug of the organisation that the token belongs to."
      responses:
        "200":
          description: The ids.
          content: { application/json: { schema: { type: object, additionalProperties: false, required: [correlationIds], properties: { correlationIds: *texts } } } }
        "401": *refused
        "403": *refused
  /api/v1/credential-offers/search-history:
    get:
      tags: [History]
      summary: List past searches
      description: Those of the last year. An issuer sees their own; admins and auditors see everyone's.
      parameters: [*page, *limit, *sortBy, *createdBy, *updatedBy, *createdAt, *updatedAt]
      responses:
        "200":
          description: One page of searches.
          content: { application/json: { schema: { $ref: "#/components/schemas/SearchPage" } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "422": *refused
  /api/v1/credential-offers/type-usage:
    get:
      tags: [History]
      summary: See when each type was last offered
      responses:
        "200":
          description: The types that have offers, by value, the latest first.
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  additionalProperties: false
                  required: [credentialType, latestCreatedAt]
                  properties: { credentialType: &text { type: string }, latestCreatedAt: &time { type: string, format: date-time } }
        "401": *refused
        "403": *refused
  /api/v1/credential-offers/share-with-email:
    post:
      tags: [Handing over]
      summary: Email offers to their recipients
      description: >-
        Queues an invitation of 14 days for every offer, or for none. Each user may make two requests a minute.
        An offer without an address is 400; one that has ended or is already in a wallet is 409.
      requestBody:
        required: true
        content: &selection
          application/json:
            schema: { type: object, required: [credentialOfferIds], properties: { credentialOfferIds: &ids { type: array, minItems: 1, maxItems: 10000, items: *uuid } } }
      responses:
        "200": { description: The offers whose mail is queued., content: *selection }
        "400": *refused
        "401": *refused
        "403": *refused
        "404": *refused
        "409": *refused
        "413": *refused
        "422": *refused
        "429": *refused
  /api/v1/credential-offers/resend-revocation-email:
    post:
      tags: [Revocation]
      summary: Send the revocation email again
      description: At most five times an hour for one offer. An offer that is not revoked is 409, and one without an address 400.
      requestBody:
        required: true
        content: &one { application/json: { schema: { type: object, required: [credentialOfferId], properties: { credentialOfferId: *uuid } } } }
      responses:
        "200": { description: The mail is queued., content: *one }
        "400": *refused
        "401": *refused
        "403": *refused
        "404": *refused
        "409": *refused
        "413": *refused
        "422": *refused
        "429": *refused
  /api/v1/credential-offers/image-upload:
    post:
      tags: [Offers]
      summary: Upload an image
      description: >-
        A JPEG, PNG or WebP, judged by its content, of at most 5,242,880 bytes and 110 megapixels.
        It is stored upright, without metadata and at most 1,600 pixels wide and high, so its bytes and format may change.
        Above 40 megapixels, one that needs too much memory to decode, such as a colour PNG or a progressive JPEG, is refused.
        Put the url in a claim, or give the id to a type or a profile. Anyone who has the url can fetch the image.
      requestBody:
        required: true
        content: { multipart/form-data: { schema: { type: object, required: [image], properties: { image: { type: string, format: binary } } } } }
      responses:
        "200":
          description: The stored image.
          content: { application/json: { schema: { type: object, additionalProperties: false, required: [id, url], properties: { id: *uuid, url: *text } } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "413": *refused
        "422": *refused
  /api/v1/credential-offers/revoke:
    patch:
      tags: [Revocation]
      summary: Revoke offers
      description: >-
        All or none. Revoking an offer that has a grant revokes the grant and every signed copy of it.
        Recipients are emailed, with the reason. An offer that is already revoked is 409.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [credentialOfferIds, revocationReason]
              properties: { credentialOfferIds: *ids, revocationReason: { type: string, maxLength: 1000 } }
      responses: { "200": *offers, "400": *refused, "401": *refused, "403": *refused, "404": *refused, "409": *refused, "413": *refused, "422": *refused }
  /api/v1/credential-offers/{id}:
    parameters: &id [{ name: id, in: path, required: true, schema: *uuid }]
    get:
      tags: [Offers]
      summary: Fetch an offer
      responses:
        "200": &offer
          description: The offer.
          content: { application/json: { schema: { $ref: "#/components/schemas/Offer" } } }
        "401": *refused
        "403": *refused
        "404": *refused
    patch:
      tags: [Offers]
      summary: Change an offer's email
      description: Links and claim codes given out before stop working. It is 409 once the offer is claimed or has ended, or if it was made for an existing grant.
      requestBody:
        content: { application/json: { schema: { type: object, properties: { email: { type: string } } } } }
      responses: { "200": *offer, "400": *refused, "401": *refused, "403": *refused, "404": *refused, "409": *refused, "413": *refused, "422": *refused }
    delete:
      tags: [Offers]
      summary: Delete an unclaimed offer
      description: Its invitations and claim codes stop working. A grant that it was made for stays. A claimed offer is 409.
      responses: { "204": { description: Deleted. }, "401": *refused, "403": *refused, "404": *refused, "409": *refused }
  /api/v1/credential-offers/{id}/claim:
    parameters: *id
    get:
      tags: [Handing over]
      summary: Get a claim code
      description: >-
        A fresh credential offer URI, by reference, to show as a QR code. It lasts ten minutes.
        An offer that has ended or is already in a wallet is 409; one that needs an identity check is 403.
      parameters:
        - &draft { name: draft, in: query, description: For wallets of an older OpenID4VCI draft. Draft 11 has no SD-JWT., schema: { type: string, enum: ["13", "11"] } }
      responses:
        "200": &code
          description: The claim code.
          content: { application/json: { schema: { $ref: "#/components/schemas/ClaimCode" } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "404": *refused
        "409": *refused
  /api/v1/credential-offers/{id}/claim-with-pass:
    parameters: *id
    get:
      tags: [Handing over]
      summary: Get a claim code with the emailed link's token
      description: >-
        For the recipient, who needs no API token. A missing or wrong pass is 401. One that has ended,
        or has not passed a required identity check, is 403. Once the credential is in a wallet it is 409.
      security: []
      parameters:
        - { name: pass, in: query, description: The t parameter of the emailed link., schema: *text }
        - { name: pass, in: header, description: "The same, as a header.", schema: *text }
        - *draft
      responses: { "200": *code, "400": *refused, "401": *refused, "403": *refused, "404": *refused, "409": *refused, "429": *refused }
  /api/v1/credential-offers/{id}/tx-code:
    parameters: *id
    post:
      tags: [Handing over]
      summary: Reissue the transaction code
      description: The old code stops working, and an offer locked by five wrong codes is unlocked. An offer without a code is 409.
      responses:
        "200":
          description: The new code, shown only here.
          content: { application/json: { schema: { type: object, additionalProperties: false, required: [txCodeValue], properties: { txCodeValue: { type: string, pattern: "^[0-9]{6}$" } } } } }
        "401": *refused
        "403": *refused
        "404": *refused
        "409": *refused
  /api/v1/credential-offers/{id}/activity:
    parameters: *id
    get:
      tags: [History]
      summary: List what happened to an offer
      description: Changes, mail and each step of a wallet, the newest first. A failure has its reason.
      parameters: [*page, *limit, *sortBy, *createdBy, *createdAt, *updatedAt, { name: filter.type, in: query, schema: *texts }]
      responses:
        "200":
          description: One page of activity.
          content: { application/json: { schema: { $ref: "#/components/schemas/ActivityPage" } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "404": *refused
        "422": *refused
  /api/v1/credential-offers/{id}/status:
    get:
      tags: [Handing over]
      summary: See how far a wallet has come
      description: Public, and meant for polling.
      security: []
      parameters:
        - { name: id, in: path, required: true, description: "An offer's id, or the last segment of one claim code's offer URI.", schema: *text }
      responses:
        "200":
          description: The latest step. Times are milliseconds since 1970.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [createdAt, lastUpdatedAt, status]
                properties:
                  createdAt: { type: integer, format: int64 }
                  lastUpdatedAt: { type: integer, format: int64 }
                  status:
                    type: string
                    enum: [OFFER_CREATED, OFFER_URI_RETRIEVED, ACCESS_TOKEN_REQUESTED, ACCESS_TOKEN_CREATED, CREDENTIAL_REQUEST_RECEIVED, CREDENTIAL_ISSUED,
                      NOTIFICATION_CREDENTIAL_ACCEPTED, NOTIFICATION_CREDENTIAL_DELETED, NOTIFICATION_CREDENTIAL_FAILURE, ERROR]
        "404": *refused
        "429": *refused
  /api/v1/credential-offer-collections:
    get:
      tags: [Collections and profiles]
      summary: List collections
      parameters: &named [*page, *limit, *sortBy, { name: filter.id, in: query, schema: *texts }, { name: filter.name, in: query, schema: *texts }, *createdBy, *updatedBy, *createdAt, *updatedAt]
      responses:
        "200":
          description: One page of collections.
          content: { application/json: { schema: { $ref: "#/components/schemas/CollectionPage" } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "422": *refused
    post:
      tags: [Collections and profiles]
      summary: Create a collection
      requestBody:
        required: true
        content: { application/json: { schema: { type: object, required: [name], properties: { name: { type: string, minLength: 1, maxLength: 50 } } } } }
      responses:
        "201": { description: The collection., content: { application/json: { schema: { $ref: "#/components/schemas/Collection" } } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "413": *refused
        "422": *refused
  /api/v1/organisation-profiles:
    get:
      tags: [Collections and profiles]
      summary: List profiles
      description: A profile is a name and look under which the organisation issues. A new organisation has one.
      parameters: *named
      responses:
        "200":
          description: One page of profiles.
          content: { application/json: { schema: { $ref: "#/components/schemas/ProfilePage" } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "422": *refused
    post:
      tags: [Collections and profiles]
      summary: Create a profile
      description: For admins. The name, logo and colour reach the invite page, the invitation mail and the wallet's display.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [name]
              properties:
                name: { type: string, maxLength: 200 }
                colour: { type: string, example: "#1f5c45" }
                contactEmail: *text
                website: *text
                logoId: { type: string, format: uuid, description: From image-upload. }
                isDefault: &flag { type: boolean }
      responses:
        "201": { description: The profile., content: { application/json: { schema: { $ref: "#/components/schemas/Profile" } } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "413": *refused
        "422": *refused
components:
  securitySchemes:
    bearer: { type: http, scheme: bearer, bearerFormat: JWT }
  responses:
    Refused:
      description: The call was refused, and changed nothing.
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [statusCode, error, message]
            properties: { statusCode: &count { type: integer }, error: *text, message: *text }
  schemas:
    OfferInput:
      type: object
      required: [credentialId]
      properties:
        credentialId: { type: string, description: The type's value. }
        email: { type: string, description: "Without one, the offer is claimed in person from its QR code." }
        recipientName: { type: string, maxLength: 200 }
        claims: &claims { type: object, additionalProperties: true, description: By claim name. }
        credentialNames: { type: array, maxItems: 10, items: *text, description: The name of a W3C credential. By default the type's label. }
        credentialTypes: { type: array, maxItems: 10, items: *text, description: Added to the types that a W3C credential always has. }
        expirationDate: { type: string, description: "The credential's, as a day or an RFC 3339 time, today or later. By default the type's validity counts from obtainedOn, or else from the claim." }
        obtainedOn: &obtainedOn { type: string, format: date, description: "Never in the future. By default, the day of the claim." }
        lastDay: &lastDay { type: string, format: date, description: Another way to give expirationDate. }
        awardedBy: &awardedBy { type: string, maxLength: 200, description: The outside body that awarded it. }
        number: &number { type: string, maxLength: 200, description: Of the licence or card. }
        referenceId: { type: string, description: "Repeated in the answer, and not stored." }
        internalId: { type: string, maxLength: 200, description: "Stored, and sent in the decision event." }
        txCode: { type: boolean, description: The wallet must send six digits that you pass on by another way. }
    Offer:
      type: object
      additionalProperties: false
      required: [id, createdAt, updatedAt, correlationId, organisationProfileId, credentialNames, credentialTypes, credentialId, claims, status, txCode, emailSent, revocationEmailSent]
      properties:
        id: *uuid
        createdBy: *uuid
        updatedBy: *uuid
        createdAt: *time
        updatedAt: *time
        correlationId: *text
        email: *text
        recipientName: *text
        organisationProfileId: *uuid
        credentialOfferCollectionId: *uuid
        credentialOfferCollection: { type: object, additionalProperties: false, required: [id, name], properties: { id: *uuid, name: *text } }
        credentialNames: *texts
        credentialTypes: *texts
        credentialId: *text
        claims: *claims
        status: { type: string, enum: [ready_to_claim, claimed, declined, revoked, expired] }
        issuer: { type: string, description: "The organisation's DID, once claimed." }
        subject: { type: string, description: "The holder's DID, once claimed." }
        issuedAt: { type: string, format: date-time, description: When it was claimed. }
        expirationDate: *time
        obtainedOn: *obtainedOn
        lastDay: *lastDay
        awardedBy: *awardedBy
        number: *number
        internalId: *text
        referenceId: { type: string, description: Only in the answer to creating it. }
        txCode: { type: boolean, description: A wallet must still send the transaction code. }
        txCodeLocked: *flag
        txCodeValue: { type: string, pattern: "^[0-9]{6}$", description: Only in the answer to creating it. }
        emailSent: { type: boolean, description: A mail server has taken an invitation to the present address. }
        revocationId: { type: string, description: "The status list entry of the latest copy in a wallet, as URL#index." }
        revocationReason: *text
        revokedAt: *time
        revokedBy: *uuid
        revocationEmailSent: *flag
    ClaimCode:
      type: object
      additionalProperties: false
      required: [uri, codeExpiresAt]
      properties:
        uri: { type: string, pattern: "^openid-credential-offer://" }
        expiresAt: { type: string, format: date-time, description: When the credential expires. Absent if it never does. }
        codeExpiresAt: { type: string, format: date-time, description: When the uri stops working. }
    Search:
      type: object
      additionalProperties: false
      required: [id, createdAt, updatedAt, searchQuery, recordsFound]
      properties:
        id: *uuid
        createdBy: *uuid
        updatedBy: *uuid
        createdAt: *time
        updatedAt: *time
        recordsFound: *count
        searchQuery:
          type: object
          additionalProperties: false
          required: [filter, sortBy, page, limit, path]
          properties:
            filter: &filters { type: object, additionalProperties: { oneOf: [*text, *texts] } }
            sortBy: &orders { type: array, items: *texts }
            page: *count
            limit: *count
            path: *text
    Activity:
      type: object
      additionalProperties: false
      required: [id, type, createdAt, updatedAt, details]
      properties:
        id: *text
        type: { type: string, example: wallet.collected }
        createdBy: *uuid
        updatedBy: *uuid
        createdAt: *time
        updatedAt: *time
        details:
          type: object
          additionalProperties: false
          required: [description, actor]
          properties:
            description: *text
            actor: { type: string, enum: [person, system, recipient, external, channel] }
            code: *text
            reason: *text
            invitationId: *uuid
    Collection:
      type: object
      additionalProperties: false
      required: [id, name, createdAt, updatedAt]
      properties: { id: *uuid, name: *text, createdBy: *uuid, updatedBy: *uuid, createdAt: *time, updatedAt: *time }
    Profile:
      type: object
      additionalProperties: false
      required: [id, name, isDefault, createdAt, updatedAt]
      properties: { id: *uuid, name: *text, colour: *text, contactEmail: *text, website: *text, logoId: *uuid, logoUrl: *text, isDefault: *flag,
        createdBy: *uuid, updatedBy: *uuid, createdAt: *time, updatedAt: *time }
    Meta:
      type: object
      additionalProperties: false
      required: [itemsPerPage, totalItems, currentPage, totalPages, sortBy, filter]
      properties: { itemsPerPage: *count, totalItems: *count, currentPage: *count, totalPages: *count, sortBy: *orders, filter: *filters }
    Links:
      type: object
      additionalProperties: false
      required: [current]
      properties: { first: *text, previous: *text, current: *text, next: *text, last: *text }
    OfferPage:
      type: object
      additionalProperties: false
      required: [data, meta, links]
      properties:
        data: { type: array, items: { $ref: "#/components/schemas/Offer" } }
        meta: { $ref: "#/components/schemas/Meta" }
        links: { $ref: "#/components/schemas/Links" }
    SearchPage:
      type: object
      additionalProperties: false
      required: [data, meta, links]
      properties:
        data: { type: array, items: { $ref: "#/components/schemas/Search" } }
        meta: { $ref: "#/components/schemas/Meta" }
        links: { $ref: "#/components/schemas/Links" }
    ActivityPage:
      type: object
      additionalProperties: false
      required: [data, meta, links]
      properties:
        data: { type: array, items: { $ref: "#/components/schemas/Activity" } }
        meta: { $ref: "#/components/schemas/Meta" }
        links: { $ref: "#/components/schemas/Links" }
    CollectionPage:
      type: object
      additionalProperties: false
      required: [data, meta, links]
      properties:
        data: { type: array, items: { $ref: "#/components/schemas/Collection" } }
        meta: { $ref: "#/components/schemas/Meta" }
        links: { $ref: "#/components/schemas/Links" }
    ProfilePage:
      type: object
      additionalProperties: false
      required: [data, meta, links]
      properties:
        data: { type: array, items: { $ref: "#/components/schemas/Profile" } }
        meta: { $ref: "#/components/schemas/Meta" }
        links: { $ref: "#/components/schemas/Links" }
