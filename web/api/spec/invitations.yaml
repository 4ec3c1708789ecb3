openapi: 3.0.3
info:
  title: Invitations
  version: "1"
paths:
  /api/invitation/v1/redeem:
    post:
      summary: Redeem an invitation
      responses:
        "200": { description: The next step. }
        4XX: { description: The token or the body was refused. }
