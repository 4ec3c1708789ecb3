openapi: 3.0.3
info:
  title: Invitations
  version: "1"
  description: >-
    An invitation is a token that allows one action for a limited time: receiving a credential, presenting one,
    confirming an identity or setting up an organisation. Admins handle them all, auditors read them all, and
    an issuer has those of the types in their scopes. The organisation comes from the bearer token.
security:
  - bearer: []
tags:
  - name: Invitations
  - name: Delivery
  - name: Redemption
    description: Public. The token names the organisation.
paths:
  /api/invitation/v1/invitations:
    get:
      tags: [Invitations]
      summary: List invitations
      description: The newest first. Filters combine.
      parameters:
        - { name: scope, in: query, schema: { type: string } }
        - { name: targetId, in: query, schema: { type: string } }
        - { name: status, in: query, schema: { $ref: "#/components/schemas/Status" } }
        - { name: action, in: query, schema: { type: string } }
        - { name: deliveryState, in: query, schema: { $ref: "#/components/schemas/DeliveryState" } }
        - { name: batchId, in: query, schema: { type: string } }
        - $ref: "#/components/parameters/Since"
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Offset"
        - $ref: "#/components/parameters/Page"
        - $ref: "#/components/parameters/Size"
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [data, pagination]
                properties:
                  data: { type: array, items: { $ref: "#/components/schemas/InvitationSummary" } }
                  pagination: { $ref: "#/components/schemas/PageMeta" }
        "400": &refused { $ref: "#/components/responses/Refused" }
        "401": *refused
        "403": *refused
    post:
      tags: [Invitations]
      summary: Mint an invitation
      description: >-
        The only answer that holds the token. With channelPreferences it is also delivered, by the first channel that can take it.
        The scope credential.offer takes an offer's id as its target, and credential.type a type's value.
        An offer that a wallet has already collected is refused.
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/MintInvitationArgs" } } }
      responses:
        "200":
          description: The invitation, under minted for MINT_ONLY and under created for MINT_AND_DELIVER.
          content: { application/json: { schema: { $ref: "#/components/schemas/MintInvitationResult" } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "404": *refused
        "413": *refused
        "422": *refused
  /api/invitation/v1/invitations/{invitationId}:
    parameters: &invitation
      - { name: invitationId, in: path, required: true, schema: { type: string } }
    get:
      tags: [Invitations]
      summary: Read an invitation
      description: With its context, its delivery and its outcome, and never its token.
      responses: &detail
        "200":
          description: The invitation.
          content: { application/json: { schema: { $ref: "#/components/schemas/InvitationDetail" } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "404": *refused
  /api/invitation/v1/invitations/{invitationId}/events:
    parameters: *invitation
    get:
      tags: [Invitations]
      summary: Read an invitation's timeline
      description: Every event in the order they occurred, with each step of a wallet and of an identity check.
      responses:
        "200":
          description: The events.
          content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/InvitationEvent" } } } }
        "401": *refused
        "403": *refused
        "404": *refused
  /api/invitation/v1/invitations/{invitationId}/actions/cancel:
    parameters: *invitation
    post:
      tags: [Invitations]
      summary: Cancel an invitation
      description: Cancelling again changes nothing. A used invitation is 400. An expired or failed one keeps its status, and can no longer be renewed.
      requestBody:
        content: { application/json: { schema: { type: object, properties: { reason: { type: string, maxLength: 1000, description: For the timeline. } } } } }
      responses: *detail
  /api/invitation/v1/invitations/{invitationId}/actions/resend:
    parameters: *invitation
    post:
      tags: [Invitations]
      summary: Resend an invitation
      description: Mints a new one, delivers it, and revokes and links the old. One that was used, cancelled or already replaced is 400.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                channelPreferences: &channels { type: array, maxItems: 5, items: { $ref: "#/components/schemas/ChannelPreference" } }
                ttlSeconds: { type: integer, format: int64, minimum: 1, description: 14 days if left out. }
      responses:
        "200":
          description: The new invitation.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [mode, invitation, replacedInvitationId]
                properties:
                  mode: { type: string, enum: [REISSUED] }
                  invitation: { $ref: "#/components/schemas/InvitationDetail" }
                  replacedInvitationId: { type: string }
        "400": *refused
        "401": *refused
        "403": *refused
        "404": *refused
  /api/invitation/v1/invitations/resolve:
    post:
      tags: [Invitations]
      summary: Find the invitation of a token
      description: Whatever its status. It changes nothing.
      requestBody: &token
        required: true
        content: { application/json: { schema: { type: object, required: [token], properties: { token: { type: string } } } } }
      responses:
        "200":
          description: The invitation.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [resolved]
                properties: { resolved: { $ref: "#/components/schemas/ResolvedInvitation" } }
        "400": *refused
        "401": *refused
        "403": *refused
        "404": *refused
        "429": *refused
  /api/invitation/v1/invitations/revoke:
    post:
      tags: [Invitations]
      summary: Cancel the invitation of a token
      requestBody: *token
      responses:
        "200":
          description: Whether it now stands revoked. One that was used, has expired or has failed does not.
          content: { application/json: { schema: { type: object, additionalProperties: false, required: [revoked], properties: { revoked: { type: boolean } } } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "404": *refused
        "429": *refused
  /api/invitation/v1/invitations/delivery-reports:
    post:
      tags: [Delivery]
      summary: Report a delivery or a bounce
      description: For a mail provider. Name the invitation, or the Message-ID of its email. A bounce outranks a delivery, and fails an invitation that has not been opened.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [state]
              properties:
                invitationId: { type: string }
                messageId: { type: string }
                state: { type: string, enum: [DELIVERED, BOUNCED] }
                reason: { type: string, maxLength: 1000 }
      responses: *detail
  /api/invitation/v1/invitations/out-of-band:
    post:
      tags: [Delivery]
      summary: Download the out-of-band links
      description: Hands over up to 10,000 links that wait, once, and then forgets them. Call it until the answer is empty.
      requestBody:
        content: { application/json: { schema: { type: object, properties: { batchId: { type: string }, invitationId: { type: string } } } } }
      responses:
        "200":
          description: The links.
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  additionalProperties: false
                  required: [id, url, expiresAt]
                  properties:
                    id: { type: string }
                    url: { type: string }
                    expiresAt: &time { type: string, format: date-time }
                    recipientRef: { $ref: "#/components/schemas/RecipientRef" }
        "400": *refused
        "401": *refused
        "403": *refused
  /api/invitation/v1/redeem:
    post:
      tags: [Redemption]
      summary: Redeem a token
      description: >-
        Gives the next step, and can be repeated until the credential is collected; after that it answers ERROR with a message for the recipient.
        An invitation that has expired, failed or been revoked is 403, as is an identity check that found someone else.
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [token, redemptionBaseUrl]
              properties:
                token: { type: string, minLength: 1 }
                redemptionBaseUrl: { type: string, description: "Where an identity check returns to: Laurel's own origin, or one that the organisation lists." }
      responses:
        "200":
          description: The next step.
          content: { application/json: { schema: { $ref: "#/components/schemas/RedeemFlowResult" } } }
        "400": *refused
        "403": *refused
        "404": *refused
        "429": *refused
  /api/invitation/v1/redeem/idv-callback:
    post:
      tags: [Redemption]
      summary: Complete an identity check
      description: >-
        Takes the state and code that the check sent to /redeem/idv-callback beneath the redemptionBaseUrl, and verifies the code itself.
        Only the token in resumeUrl gets past the check, for 30 minutes. A wrong code is 400, and the fifth is 403.
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [token, callbackParams]
              properties:
                token: { type: string, minLength: 1 }
                callbackParams: { type: object, additionalProperties: { type: string } }
      responses:
        "200":
          description: Where to go on.
          content: { application/json: { schema: { type: object, additionalProperties: false, required: [resumeUrl], properties: { resumeUrl: { type: string } } } } }
        "400": *refused
        "403": *refused
        "404": *refused
        "429": *refused
components:
  securitySchemes:
    bearer: { type: http, scheme: bearer, bearerFormat: JWT }
  parameters:
    Since: { name: since, in: query, description: Only those created at or after this time., schema: *time }
    Limit: { name: limit, in: query, description: Clamped to between 1 and 100., schema: { type: integer, default: 20 } }
    Offset: { name: offset, in: query, schema: { type: integer, minimum: 0, default: 0 } }
    Page: { name: page, in: query, description: "Counts from 0, and is read when there is no offset.", schema: { type: integer, minimum: 0, default: 0 } }
    Size: { name: size, in: query, description: Read when there is no limit., schema: { type: integer } }
  responses:
    Refused:
      description: The call was refused.
      content: { application/json: { schema: { $ref: "#/components/schemas/ApiError" } } }
  schemas:
    ApiError:
      type: object
      additionalProperties: false
      required: [code, message, correlationId]
      properties:
        code: { type: string, example: NOT_FOUND }
        message: { type: string }
        correlationId: { type: string }
        details: { type: object, description: "What is wrong, by field.", additionalProperties: { type: string } }
    PageMeta:
      type: object
      additionalProperties: false
      required: [limit, offset, page, size, total, totalPages, hasMore]
      properties:
        limit: { type: integer }
        offset: { type: integer }
        page: { type: integer }
        size: { type: integer }
        total: { type: integer }
        totalPages: { type: integer }
        hasMore: { type: boolean }
    Action: { type: string, enum: [credential.issuance, credential.verification, idv.verification, tenant.onboarding] }
    Status: { type: string, enum: [PENDING, DELIVERED, OPENED, IN_PROGRESS, CLAIMED, EXHAUSTED, REVOKED, EXPIRED, FAILED] }
    DeliveryState: { type: string, enum: [PENDING, QUEUED, SENT, DELIVERED, BOUNCED, FAILED, NOT_REQUESTED] }
    UsagePolicy: { type: string, enum: [SINGLE_USE, MULTI_USE] }
    Context:
      type: object
      additionalProperties: true
      description: Yours to use, up to 16 KiB. Laurel reads requireIdentityCheck, claims, facts (obtainedOn, lastDay, awardedBy and number) and dcqlQuery from it.
    ChannelAddress:
      type: object
      additionalProperties: false
      required: [channel, address]
      properties:
        channel: { type: string, example: email }
        address: { type: string }
        displayName: &nullableText { type: string, nullable: true }
    RecipientRef:
      type: object
      additionalProperties: false
      required: [primary]
      properties:
        primary: { $ref: "#/components/schemas/ChannelAddress" }
        alternates: { type: array, items: { $ref: "#/components/schemas/ChannelAddress" } }
    ChannelPreference:
      type: object
      additionalProperties: false
      required: [channel]
      properties:
        channel: { type: string, description: "email, webhook or out-of-band. Any other falls to the next." }
        addressOverride: *nullableText
        configRef: { type: string, nullable: true, description: Passed on to a webhook. }
        parameters: { type: object, additionalProperties: true, description: Passed on to a webhook. }
    InvitationOriginRef:
      type: object
      additionalProperties: false
      required: [kind, id]
      properties: { kind: { type: string }, id: { type: string } }
    OutcomeRef:
      type: object
      additionalProperties: false
      required: [type, id]
      properties:
        type: { type: string, enum: [grant, presentation, identity_check, organisation, invitation] }
        id: { type: string }
    InvitationSummary:
      type: object
      additionalProperties: false
      required: &summaryRequired [id, action, scope, targetId, status, deliveryState, usagePolicy, usageCount, createdAt, expiresAt]
      properties: &summary
        id: { type: string }
        action: { $ref: "#/components/schemas/Action" }
        scope: { type: string }
        targetId: { type: string }
        status: { $ref: "#/components/schemas/Status" }
        deliveryState: { $ref: "#/components/schemas/DeliveryState" }
        usagePolicy: { $ref: "#/components/schemas/UsagePolicy" }
        usageCount: { type: integer }
        createdAt: *time
        expiresAt: *time
        recipientRef: { $ref: "#/components/schemas/RecipientRef" }
        batchId: *nullableText
        claimedAt: &nullableTime { type: string, format: date-time, nullable: true }
        lastActionAt: *nullableTime
        failureReason: *nullableText
        originRef: &origin { nullable: true, allOf: [{ $ref: "#/components/schemas/InvitationOriginRef" }] }
    InvitationDetail:
      type: object
      additionalProperties: false
      required: *summaryRequired
      properties:
        <<: *summary
        context: { $ref: "#/components/schemas/Context" }
        outcomeRef: { $ref: "#/components/schemas/OutcomeRef" }
        deliveryAttempts: { type: integer }
        channelPreferences: *channels
        maxRedemptions: &most { type: integer, nullable: true, description: "For MULTI_USE, from 1 to 100,000." }
        replacesInvitationId: *nullableText
        replacedByInvitationId: *nullableText
    InvitationEvent:
      type: object
      additionalProperties: false
      required: [id, type, occurredAt, actorKind]
      properties:
        id: { type: string }
        type: { type: string, example: invitation-created }
        occurredAt: *time
        actorKind: { type: string, enum: [SYSTEM, OPERATOR, RECIPIENT, EXTERNAL, CHANNEL] }
        actorId: *nullableText
        payload:
          type: object
          additionalProperties: false
          properties:
            channel: { type: string }
            code: { type: string }
            reason: { type: string }
            replacesInvitationId: { type: string }
            replacedByInvitationId: { type: string }
            correlationId: { type: string }
    MintInvitationArgs:
      type: object
      required: [action, scope, targetId, ttlSeconds]
      properties:
        action: { $ref: "#/components/schemas/Action" }
        scope: { type: string, example: credential.offer }
        targetId: { type: string }
        ttlSeconds: { type: integer, minimum: 1, description: Five years at most. }
        context: { $ref: "#/components/schemas/Context" }
        recipient: { $ref: "#/components/schemas/RecipientRef" }
        channelPreferences: *channels
        usagePolicy: { $ref: "#/components/schemas/UsagePolicy" }
        maxRedemptions: *most
        originRef: *origin
    MintedInvitation:
      type: object
      additionalProperties: false
      required: [id, token, action, scope, targetId, context, expiresAt]
      properties:
        id: { type: string }
        token: { type: string }
        action: { $ref: "#/components/schemas/Action" }
        scope: { type: string }
        targetId: { type: string }
        context: { $ref: "#/components/schemas/Context" }
        expiresAt: *time
    MintInvitationResult:
      type: object
      additionalProperties: false
      required: [type]
      properties:
        type: { type: string, enum: [MINT_ONLY, MINT_AND_DELIVER] }
        minted: { nullable: true, allOf: [{ $ref: "#/components/schemas/MintedInvitation" }] }
        created:
          type: object
          nullable: true
          additionalProperties: false
          required: [minted, delivered]
          properties:
            minted: { $ref: "#/components/schemas/MintedInvitation" }
            delivered: { type: boolean, description: "Whether the link is queued for email or a webhook. False, with no deliveryError, for one that waits to be downloaded." }
            deliveryError:
              type: object
              nullable: true
              additionalProperties: false
              required: [kind, reason]
              properties:
                kind: { type: string, enum: [RECIPIENT_INVALID, CHANNEL_MISCONFIGURED, TRANSIENT, REJECTED] }
                reason: { type: string }
    ResolvedInvitation:
      type: object
      additionalProperties: false
      required: [id, tenantId, action, scope, targetId, context, status, usagePolicy, usageCount, expiresAt]
      properties:
        id: { type: string }
        tenantId: { type: string }
        action: { $ref: "#/components/schemas/Action" }
        scope: { type: string }
        targetId: { type: string }
        context: { $ref: "#/components/schemas/Context" }
        status: { $ref: "#/components/schemas/Status" }
        usagePolicy: { $ref: "#/components/schemas/UsagePolicy" }
        usageCount: { type: integer }
        expiresAt: *time
        maxRedemptions: *most
        outcomeRef: { nullable: true, allOf: [{ $ref: "#/components/schemas/OutcomeRef" }] }
        recipientRef: { nullable: true, allOf: [{ $ref: "#/components/schemas/RecipientRef" }] }
    RedeemFlowResult:
      type: object
      additionalProperties: false
      required: [type]
      properties:
        type: { type: string, enum: [IDV_REDIRECT, RENDER_QR, ERROR] }
        credentialOfferUrl: { type: string, description: "RENDER_QR: an openid-credential-offer:// URI, or openid4vp:// for a presentation." }
        correlationId: { type: string, description: "RENDER_QR: the random id of this one attempt." }
        credentialType: { type: string, description: "RENDER_QR: the type's value." }
        dispatchUrl: { type: string, description: "IDV_REDIRECT: where to send the browser." }
        publicMessage: { type: string, description: "ERROR: fit to show to the recipient." }
