// A real OpenID Connect provider on loopback: node provider.mjs PORT CALLBACK
// Each start has a new signing key. A login such as "anna+nord+alle" is Anna, in two groups.
import { generateKeyPairSync, randomUUID } from "node:crypto";
import { createServer } from "node:http";
import Provider from "oidc-provider";

const [port, callback] = process.argv.slice(2);
const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });

function claimsOf(login) {
  const [user, ...groups] = login.split("+");
  return { oid: user, name: user.toUpperCase(), preferred_username: `${user}@example.org`, groups };
}

const provider = new Provider(`http://127.0.0.1:${port}`, {
  jwks: { keys: [{ ...privateKey.export({ format: "jwk" }), kid: randomUUID() }] },
  cookies: { keys: [randomUUID()] },
  clients: [
    {
      client_id: "regledger",
      client_secret: "secret",
      redirect_uris: [callback],
      grant_types: ["authorization_code", "client_credentials"],
    },
  ],
  pkce: { required: () => true },
  claims: { openid: ["sub", "oid"], profile: ["name", "preferred_username", "groups"], email: [] },
  conformIdTokenClaims: false,
  findAccount: (_, login) => ({
    accountId: login,
    claims: () => ({ sub: login, ...claimsOf(login) }),
  }),
  // A request for a bearer token says whose it is, and how long it lasts.
  extraTokenClaims: (context) => claimsOf(context.oidc.body.login ?? "nobody"),
  ttl: { ClientCredentials: (context) => Number(context.oidc.body.seconds ?? 600) },
  features: {
    clientCredentials: { enabled: true },
    resourceIndicators: {
      getResourceServerInfo: (_, audience) => ({ scope: "", audience, accessTokenFormat: "jwt" }),
    },
  },
});
createServer(provider.callback()).listen(port, "127.0.0.1", () => console.log("listening"));
