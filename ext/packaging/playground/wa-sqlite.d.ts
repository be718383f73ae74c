// wa-sqlite's own declarations leave this build out.
declare module "@journeyapps/wa-sqlite/dist/wa-sqlite-dynamic-main.mjs" {
  export default function factory(options?: object): Promise<object>;
}
