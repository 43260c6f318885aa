// Sets EventStoreDB's default ACL, so that the user `ledger` can read and append, and only an admin can delete.
// It takes ADDRESS and ADMIN_PASSWORD from the environment. docs/cluster.md explains it.
const { EventStoreDBClient, jsonEvent } = require('@eventstore/db-client');

const admins = { $r: '$admins', $w: '$admins', $d: '$admins', $mr: '$admins', $mw: '$admins' };
const data = { $userStreamAcl: { ...admins, $r: 'ledger', $w: 'ledger', $mr: 'ledger' }, $systemStreamAcl: admins };
const credentials = { username: 'admin', password: process.env.ADMIN_PASSWORD };
const client = EventStoreDBClient.connectionString(process.env.ADDRESS);
client.appendToStream('$settings', jsonEvent({ type: 'update-default-acl', data }), { credentials }).then(console.log);
