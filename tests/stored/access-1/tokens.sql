BEGIN TRANSACTION;
CREATE TABLE tokens (name TEXT PRIMARY KEY, sha256 TEXT NOT NULL UNIQUE, json TEXT NOT NULL);
INSERT INTO "tokens" VALUES('flat-1','de38a04960b5daa1fd6ecb99d8ef0881149ca68402d06df57eb160e8a08627cf','{"name":"flat-1","role":"tenant","sites":["test"],"flat":"1","tenant":"First","made_s":1797823055.0,"made_by":"command line","expires_s":null,"revoked_s":null}');
INSERT INTO "tokens" VALUES('former','bceb004320bbd511fc89315cd457185158ab3eb4cc104f5986c14f43f4de53ec','{"name":"former","role":"operator","sites":["test"],"flat":null,"tenant":null,"made_s":1797823056.0,"made_by":"command line","expires_s":null,"revoked_s":1797823057.0}');
COMMIT;
PRAGMA user_version = 1;
