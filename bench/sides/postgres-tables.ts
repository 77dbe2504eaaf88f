import type { Dataset } from '../data/dataset.js';
import type { Postgres } from './postgres.js';

const copy = (table: string, path: string): string =>
  `\\copy ${table} from '${path.replaceAll("'", "''")}' with (format csv, header, freeze)`;

/** A route's id keeps the order of the file, which is the order of Edgeway's neighbours. */
export async function copyAirRoutes(postgres: Postgres, { nodes, edges }: Dataset): Promise<void> {
  await postgres.sql(
    'begin',
    `create table airport (code text primary key, icao text, name text, region text, runways int, longest int,
       elev int, country text, city text, lat float8, lon float8)`,
    `create table route (id serial primary key, src text not null references airport,
       dst text not null references airport, dist int, unique (src, dst))`,
    copy('airport', nodes),
    copy('route (src, dst, dist)', edges),
    'create index on airport (country)',
    'create index on route (src, id) include (dst)',
    'create index on route (dst)',
    'commit',
  );
}

/** Keys and indexes come after the rows, which is PostgreSQL's fastest way. Both sides allow parallel edges. */
export async function copySocial(postgres: Postgres, { nodes, edges }: Dataset): Promise<void> {
  await postgres.sql(
    'begin',
    'create table person (pid int, name text not null, city text not null, age int not null, score int not null)',
    'create table follow (src int not null, dst int not null, since int not null)',
    copy('person', nodes),
    copy('follow', edges),
    'alter table person add primary key (pid)',
    'create index on person (city, score)',
    'create index on follow (src)',
    'create index on follow (dst)',
    'alter table follow add foreign key (src) references person, add foreign key (dst) references person',
    'commit',
  );
}

/** Two of PostGraphile's own mutations would be two commits, where Edgeway makes one. */
export const CREATE_AND_LINK = `
  create function create_and_link(pid int, name text, city text, age int, score int, dst int, since int)
  returns int language plpgsql volatile strict as $$
  begin
    insert into person values (pid, name, city, age, score);
    insert into follow values (pid, dst, since);
    return pid;
  end $$`;
