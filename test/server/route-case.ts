/** A route, a good request to it, and the roles that may make it, if not all. */
export type RouteCase = [route: string, query?: string, body?: unknown, roles?: string[]];
