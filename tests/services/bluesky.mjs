// Start Bluesky's development network, fill it as plan.json says, and offer its AppView on a Unix socket.
import fs from 'node:fs'
import net from 'node:net'
import { TestNetwork } from '@atproto/dev-env'

const folder = process.argv[2]
const plan = JSON.parse(fs.readFileSync(`${folder}/plan.json`))
const network = await TestNetwork.create({ dbPostgresSchema: 'known' })
const client = network.getSeedClient()
const did = client.dids
const server = client.agent.com.atproto.server
const admin = { encoding: 'application/json', headers: network.pds.adminAuthHeaders() }

for (const name of plan.accounts) {
  await client.createAccount(name, { handle: `${name}.test`, email: `${name}@test.com`, password: `${name}-password` })
  if (!plan.described.includes(name)) continue
  const values = name === plan.optedOut ? [{ val: '!no-unauthenticated' }] : []
  const labels = { $type: 'com.atproto.label.defs#selfLabels', values }
  const profile = { displayName: `Name ${name}`, description: `Bio of ${name} <&>`, labels, createdAt: plan.createdAt }
  await client.agent.app.bsky.actor.profile.create({ repo: did[name] }, profile, client.getHeaders(did[name]))
}
for (const [from, to] of plan.follows) await client.follow(did[from], did[to])

const posts = {}
const mention = (name) => ({
  index: { byteStart: 0, byteEnd: 1 },
  features: [{ $type: 'app.bsky.richtext.facet#mention', did: did[name] }],
})
for (const [id, by, kind, target, mentioned] of plan.posts) {
  const facets = mentioned.map(mention)
  if (kind === 'repost') await client.repost(did[by], posts[target])
  else if (kind === 'reply') posts[id] = (await client.reply(did[by], posts[target], posts[target], id, facets)).ref
  else posts[id] = (await client.post(did[by], id, facets)).ref
}
await network.processAll(120_000)

await client.deletePost(posts[plan.deletedPost].uri.host, posts[plan.deletedPost].uri)
await client.block(did[plan.block[0]], did[plan.block[1]])
await client.updateHandle(did[plan.renamed], 'anew.test')
await server.deactivateAccount({}, { encoding: 'application/json', headers: client.getHeaders(did[plan.deactivated]) })
const subject = { $type: 'com.atproto.admin.defs#repoRef', did: did[plan.takenDown] }
await client.agent.com.atproto.admin.updateSubjectStatus({ subject, takedown: { applied: true } }, admin)
await client.agent.com.atproto.admin.deleteAccount({ did: did[plan.deleted] }, admin)
await network.processAll(120_000)

net
  .createServer((outer) => {
    const inner = net.connect({ port: network.bsky.port, host: '127.0.0.1', noDelay: true })
    outer.pipe(inner).pipe(outer)
    for (const end of [outer, inner]) end.on('error', () => [outer, inner].forEach((each) => each.destroy()))
  })
  .listen(`${folder}/appview`, () => {
    fs.writeFileSync(`${folder}/dids.draft`, JSON.stringify(did))
    fs.renameSync(`${folder}/dids.draft`, `${folder}/dids.json`)
  })
